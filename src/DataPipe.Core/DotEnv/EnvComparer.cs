namespace DataPipe.Core.DotEnv;

/// <summary>
/// Compares what two files mean. A reference to a name that the file does not set is compared as a reference,
/// so the result is the same on every machine.
/// </summary>
/// <param name="Key">Without one, encrypted values are compared as they are written.</param>
internal sealed record EnvComparer(Func<EnvCipher?> Key, Action<Finding> Warn)
{
    public bool KeysOnly { get; init; }

    public bool ShowSecrets { get; init; }

    /// <summary>Every name of either file: the added, removed, changed and equal ones, each in file order.</summary>
    public IReadOnlyList<DotEnvDifference> Compare(EnvFile leftFile, EnvFile rightFile)
    {
        var left = Resolve(leftFile);
        var right = Resolve(rightFile);
        return
        [
            .. left
                .Values.Concat(right.Values)
                .Select(value => value.Name)
                .Distinct()
                .Select(name => Compare(name, left[name], right[name]))
                .OrderBy(item => item.Change),
        ];
    }

    private EnvResolver Resolve(EnvFile file) =>
        new EnvResolver(KeysOnly ? () => null : Key, process: null) { KeepUnset = true }.Add([file.Checked(Warn)]);

    private DotEnvDifference Compare(string name, EnvValue? left, EnvValue? right)
    {
        var hide = !ShowSecrets && (IsSecret(left) || IsSecret(right));
        var change =
            left is null ? DotEnvChange.Added
            : right is null ? DotEnvChange.Removed
            : KeysOnly || AreEqual(left, right) ? DotEnvChange.Equal
            : DotEnvChange.Changed;
        return new DotEnvDifference
        {
            Name = name,
            Change = change,
            Left = Show(left),
            Right = Show(right),
        };

        string? Show(EnvValue? value) => value is null || KeysOnly ? null : EnvSecrets.Mask(TextOf(value), hide);
    }

    private bool AreEqual(EnvValue left, EnvValue right)
    {
        if (
            TextOf(left) == TextOf(right)
            && left.ReadsOutside == right.ReadsOutside
            && left.Failure is null == right.Failure is null
        )
            return true;
        if ((left.Failure is null ? right : left) is { Failure: not null } locked)
            Warn(
                locked.File.Warning(
                    locked.Entry,
                    "ComparedEncrypted",
                    $"{locked.Name} cannot be decrypted without its key, so it counts as changed though its value may be the same."
                )
            );
        return false;
    }

    private static bool IsSecret(EnvValue? value) => value is not null && (value.IsSecret || value.Failure is not null);

    private string TextOf(EnvValue value) =>
        value.Failure?.ErrorId is "EnvKeyMissing" or "EnvValueFromDotenvx" && Key() is null
            ? value.Entry.Text
            : value.Text;
}
