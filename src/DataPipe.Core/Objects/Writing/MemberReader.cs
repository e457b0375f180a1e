using System.IO.Enumeration;
using System.Runtime.InteropServices;
using DataPipe.Core.Objects.Types;

namespace DataPipe.Core.Objects.Writing;

/// <summary>Reads the members of objects that the options select, and reports getters that throw and secrets that were masked.</summary>
internal sealed class MemberReader
{
    private const int MaxWarnings = 20;

    private readonly IObjectHost _host;
    private readonly MappingOptions _options;
    private readonly ObjectPath _path;
    private readonly SecretMask? _mask;
    private readonly HashSet<string> _reported = [];

    public MemberReader(IObjectHost host, MappingOptions options, ObjectPath path)
    {
        _host = host;
        _options = options;
        _path = path;
        _mask = options.MaskSecrets
            ? new SecretMask(options.SecretKeys, key =>
                Report(
                    key,
                    $"The value of '{key}' was masked, because it is named like a secret. -MaskSecrets:$false writes it."
                )
            )
            : null;
    }

    /// <summary>Appends the members of an instance of a class.</summary>
    /// <param name="wrapped">The instance as it was given, whose wrapper may have members too.</param>
    /// <param name="only">The names to read, ignoring case; null for all.</param>
    public void ReadClass(
        object wrapped,
        object item,
        TypeModel model,
        List<Entry> into,
        IReadOnlyList<string>? only = null
    )
    {
        var picked = _host.RunHooks(_path, item, model.BeforeWriting);
        var start = into.Count;
        foreach (var member in model.Members.All)
        {
            if (
                member.Getter is null
                || only?.Contains(member.Name, StringComparer.OrdinalIgnoreCase) == false
                || !(member.IsPublic || _options.NonPublic)
                || !member.Write.IsSelected(_options)
                || IsExcluded(member.Name)
                || !IsPicked(picked, member.Name)
            )
                continue;
            var value = Get(member, item);
            if (!member.Omits(value))
                into.Add(new Entry(member.Name, value, member.Write.Key));
        }

        if (model.IsFramework || ((_options.Groups.Count == 0 || _options.IncludeUngrouped) && picked is null))
            ReadAdded(wrapped, model.IsLive, into, start, only);
    }

    public static bool IsPicked(IReadOnlyList<string>? picked, string name) =>
        picked?.Any(wanted => KeyNames.Alike(wanted, name)) != false;

    public static object? Get(MemberModel member, object item)
    {
        try
        {
            return member.Get(item);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            return new FailedGetter(UserCalls.Cause(error));
        }
    }

    public bool IsExcluded(string name)
    {
        for (var at = 0; at < _options.ExcludeMembers.Count; at++)
        {
            if (FileSystemName.MatchesSimpleExpression(_options.ExcludeMembers[at], name))
                return true;
        }

        return false;
    }

    /// <summary>True if the member, or the key that it gets, is named like a secret that is to be masked.</summary>
    /// <param name="isSecretPair">What <see cref="IsSecretPair"/> says of the member's object.</param>
    public bool IsSecret(string name, string key, bool isSecretPair) =>
        _mask is not null && (_mask.IsSecret(name, isSecretPair) || _mask.IsSecret(key, isSecretPair));

    public Value Hide(string key, in Value value) => _mask!.Hide(key, value);

    /// <inheritdoc cref="SecretMask.HideInside"/>
    public Value HideInside(in Value value) => _mask is null ? value : _mask.HideInside(value);

    /// <summary>True if secrets are masked, and one of these members names the <c>value</c> beside it as one.</summary>
    public bool IsSecretPair(ReadOnlySpan<Entry> members)
    {
        if (_mask is null)
            return false;
        foreach (var member in members)
        {
            if (
                _host.Unwrap(member.Item) is string text
                && (_mask.NamesSecret(member.Name, text) || (member.Key is { } key && _mask.NamesSecret(key, text)))
            )
                return true;
        }

        return false;
    }

    /// <summary>Deals with a getter that threw at the present path. If this returns, null is written.</summary>
    public void Failed(FailedGetter failure, bool isLive)
    {
        if (_host.IsStop(failure.Error) || (_options.Warn is null && !isLive))
            throw _host.Failure(_path, "The getter", failure.Error);
        Report(_path.Key ?? "", $"'{_path}' is written as null, because its getter failed: {failure.Error.Message}");
    }

    // An added member takes the place of the class's own, as it does for a script.
    private void ReadAdded(object item, bool live, List<Entry> into, int start, IReadOnlyList<string>? only)
    {
        var own = into.Count;
        _host.ReadAdded(item, live, into, only);
        for (var at = into.Count - 1; at >= own; at--)
        {
            foreach (ref var entry in CollectionsMarshal.AsSpan(into)[start..own])
            {
                if (entry.Name.Equals(into[at].Name, StringComparison.OrdinalIgnoreCase))
                {
                    entry = entry with { Item = into[at].Item };
                    into.RemoveAt(at);
                    break;
                }
            }
        }
    }

    private void Report(string key, string message)
    {
        if (_reported.Count < MaxWarnings && _reported.Add(key))
            _options.Warn?.Invoke(message);
    }
}
