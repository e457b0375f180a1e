namespace DataPipe.Core.DotEnv;

/// <summary>What an entry comes to. A failure is kept until the value is asked for: one that is filtered out or overridden harms nobody.</summary>
internal sealed record EnvValue(EnvFile File, EnvEntry Entry)
{
    private bool? _isSecret;

    public string Name => Entry.Name;

    public DataPipeException? Failure { get; init; }

    /// <summary>The value, expanded and decrypted.</summary>
    /// <exception cref="DataPipeException">The <see cref="Failure"/>.</exception>
    public string Text
    {
        get => Failure is null ? field : throw Failure;
        init;
    } = "";

    public Finding? Warning { get; init; }

    /// <summary>True if an earlier file had set the name.</summary>
    public bool Overridden { get; init; }

    /// <summary>True if a secret went into the value by reference.</summary>
    public bool ReadsSecret { get; init; }

    /// <summary>The earlier lines that it refers to.</summary>
    public IReadOnlyList<EnvValue> References { get; init; } = [];

    /// <summary>True if it refers to a name that no earlier line sets.</summary>
    public bool ReadsOutside { get; init; }

    public bool IsSecret =>
        _isSecret ??= Entry.IsEncrypted || ReadsSecret || EnvSecrets.Matches(Name, Failure is null ? Text : Entry.Text);
}

/// <summary>Gives entries their values, top to bottom and file after file. A reference sees the lines before it, then the process.</summary>
/// <param name="key">Asked for only when a value is encrypted.</param>
/// <param name="process">Looks up the environment; null where only the files count, and names always heed case.</param>
internal sealed class EnvResolver(Func<EnvCipher?> key, Func<string, string?>? process)
{
    private readonly Dictionary<string, EnvValue> _values = new(
        process is null ? StringComparer.Ordinal : EnvNames.ProcessComparer
    );
    private readonly List<(string Name, Finding Warning)> _collisions = [];
    private readonly List<string> _names = [];
    private long _expanded;

    /// <inheritdoc cref="EnvExpander.KeepUnset"/>
    public bool KeepUnset { get; init; }

    /// <summary>The last value of each name, in the order of first mention.</summary>
    public IReadOnlyList<EnvValue> Values => [.. _names.Select(name => _values[name])];

    public EnvValue? this[string name] => _values.GetValueOrDefault(name);

    public EnvResolver Add(IEnumerable<EnvFile> files)
    {
        foreach (var file in files)
        {
            foreach (var entry in file.Entries)
                Add(file, entry);
        }

        return this;
    }

    public EnvValue Add(EnvFile file, EnvEntry entry)
    {
        var earlier = this[entry.Name];
        if (earlier is null)
            _names.Add(entry.Name);
        else if (earlier.Name != entry.Name)
            _collisions.Add((entry.Name, Collision(file, entry, earlier)));
        var value = new EnvValue(file, entry)
        {
            Overridden = earlier is not null && (earlier.Overridden || !ReferenceEquals(earlier.File, file)),
        };
        return _values[entry.Name] = Resolve(value);
    }

    /// <summary>The values whose names are admitted, once each is known to be sound, with their warnings passed on.</summary>
    public IReadOnlyList<EnvValue> Select(Func<string, bool> admits, Action<Finding> warn)
    {
        var values = Values.Where(value => admits(value.Name)).ToList();
        if (values.Find(value => value.Failure is not null) is { } failed)
            throw failed.Failure!;
        foreach (var warning in values.Select(value => value.Warning).OfType<Finding>().Distinct())
            warn(warning);
        foreach (var collision in _collisions.Where(collision => admits(collision.Name)))
            warn(collision.Warning);
        return values;
    }

    private static Finding Collision(EnvFile file, EnvEntry entry, EnvValue earlier) =>
        file.Warning(
            entry,
            "NamesDifferByCase",
            $"{entry.Name} replaces {earlier.Name} of {Path.GetFileName(earlier.File.Path)}, because Windows ignores case in names. On other systems they are two variables."
        );

    private EnvValue Resolve(EnvValue value)
    {
        var (file, entry) = value;
        var secret = false;
        var outside = false;
        List<EnvValue> references = [];
        Finding? inherited = null;
        try
        {
            if (entry.IsEncrypted)
                return value with { Text = EnvCipher.Open(file, entry, key()) };
            var expander = new EnvExpander(
                file,
                entry,
                LookUp,
                process is null ? "above this line" : "above this line or in the process"
            )
            {
                KeepUnset = KeepUnset,
            };
            var text = expander.Expand();
            return value with
            {
                Text = text,
                Warning = expander.Warning ?? inherited,
                References = references,
                ReadsSecret = secret,
                ReadsOutside = outside,
            };
        }
        catch (DataPipeException error) when (error.ErrorId != "LimitExceeded")
        {
            return value with
            {
                Failure = error,
                ReadsSecret = secret,
                References = references,
                ReadsOutside = outside,
            };
        }

        string? LookUp(string name)
        {
            var known = this[name];
            if (known is not null)
                references.Add(known);
            outside |= known?.ReadsOutside ?? true;
            inherited ??= known?.Warning;
            var text = known is null ? process?.Invoke(name) : known.Text;
            if ((_expanded += text?.Length ?? 0) > EnvLimits.MaxExpandedLength)
                throw file.Error(
                    entry,
                    "LimitExceeded",
                    $"References expand to more than {EnvLimits.MaxExpandedLength >> 20} Mi characters in all, which is the limit."
                );
            secret |= known?.IsSecret ?? EnvSecrets.Matches(name, text ?? "");
            return text;
        }
    }
}
