using System.Globalization;

namespace DataPipe.Core.Settings;

/// <summary>
/// A part of a pipeline or rule spec, with its place. Reading never throws: a mistake is added to
/// <see cref="Findings"/> and a harmless value comes back, so that one pass reports every mistake.
/// Keys match ignoring case, as they do in a PowerShell hashtable.
/// </summary>
internal sealed class Setting
{
    private readonly SourceMap _map;

    public Setting(Value value, SourceMap? map = null, List<Finding>? findings = null, string path = "")
    {
        Value = value;
        _map = map ?? new SourceMap();
        Findings = findings ?? [];
        Path = path;
    }

    public Value Value { get; }

    public List<Finding> Findings { get; }

    /// <summary>The key under which this stands; empty for a list item or the root.</summary>
    public string Key { get; private init; } = "";

    /// <summary>The way here, such as <c>steps[2].clean.email</c>.</summary>
    public string Path { get; }

    public string? File => _map.File;

    public int Line { get; private init; }

    /// <summary>False for a key that is absent or null.</summary>
    public bool Exists => !Value.IsNull;

    public bool IsMap => Value.Kind == ValueKind.Map;

    public bool IsUnordered => IsMap && _map.IsUnordered(Value.AsMap);

    /// <summary>The setting under a key; one that does not <see cref="Exists">exist</see> if there is none.</summary>
    public Setting this[string key] =>
        IsMap && Value.AsMap.Shape.Find(key) is >= 0 and var slot ? Entry(slot) : Child(default, key, 0);

    /// <summary>The entries of a map, in order; none if absent.</summary>
    public IReadOnlyList<Setting> Entries() =>
        IsMap
            ? [.. Enumerable.Range(0, Value.AsMap.Count).Select(Entry)]
            : Expected<Setting[]>("a map of names to values", []);

    /// <summary>The items of a list. A single value is a list of one; an absent one is empty.</summary>
    public IReadOnlyList<Setting> Items() =>
        Value.Kind switch
        {
            ValueKind.Null => [],
            ValueKind.List =>
            [
                .. Value.AsList.Select(
                    (item, index) =>
                        new Setting(item, _map, Findings, $"{Path}[{index}]")
                        {
                            Line = _map.LineOf(Value.AsList, index) is > 0 and var line ? line : Line,
                        }
                ),
            ],
            _ => [this],
        };

    /// <summary>Any scalar as text; null if absent.</summary>
    public string? Text() =>
        Value.Kind is ValueKind.Null or ValueKind.List or ValueKind.Map or ValueKind.Opaque
            ? Expected<string?>("text", null)
            : Value.ToText();

    public IReadOnlyList<string> Texts() =>
        [
            .. Items()
                .Select(item =>
                    item.Exists ? item.Text() : item.Error<string?>("Expected a name, found nothing.", null)
                )
                .OfType<string>(),
        ];

    public bool? Boolean() =>
        Value.Kind == ValueKind.Boolean ? Value.AsBoolean
        : Value.IsText && bool.TryParse(Value.Span, out var flag) ? flag
        : Expected<bool?>("true or false", null);

    public decimal? Number(decimal min = decimal.MinValue, decimal max = decimal.MaxValue) =>
        Numbers.TryRead(Value, out var number) && number.TryGetDecimal(out var exact) && exact >= min && exact <= max
            ? exact
            : Expected<decimal?>("a number" + Range(min, max, decimal.MinValue, decimal.MaxValue), null);

    public int? Integer(int min = int.MinValue, int max = int.MaxValue) =>
        Numbers.TryRead(Value, out var number) && number.TryGetInt64(out var whole) && whole >= min && whole <= max
            ? (int)whole
            : Expected<int?>("a whole number" + Range(min, max, int.MinValue, int.MaxValue), null);

    public TimeSpan? Duration() =>
        Value.IsText && Durations.TryParse(Value.AsString, out var span)
            ? span
            : Expected<TimeSpan?>("a time with its unit, such as 500ms, 30s, 5m, 12h or 30d", null);

    /// <summary>One of an enum's names, in any case.</summary>
    public T? Choice<T>()
        where T : struct, Enum
    {
        var names = Enum.GetNames<T>().Select(name => char.ToLowerInvariant(name[0]) + name[1..]).ToArray();
        return Choice(names) is { } chosen ? Enum.Parse<T>(chosen, ignoreCase: true) : null;
    }

    /// <summary>One of <paramref name="choices"/>, spelled as listed.</summary>
    public string? Choice(IReadOnlyList<string> choices) =>
        Text() is not { } text
            ? null
            : choices.FirstOrDefault(choice => choice.Equals(text, StringComparison.OrdinalIgnoreCase))
                ?? Error<string?>($"'{text}' is not a value for '{Key}'.{Spelling.Suggest(text, choices)}", null);

    /// <summary>Reports unknown and missing keys of a map. <paramref name="owner"/> reads like "rule 'trim'".</summary>
    public void CheckKeys(IReadOnlyList<OptionDescriptor> keys, string owner)
    {
        var seen = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        foreach (var entry in Entries())
        {
            if (!keys.Any(key => key.Name.Equals(entry.Key.Trim(), StringComparison.OrdinalIgnoreCase)))
                entry.Error(
                    $"'{entry.Key}' is not a key of {owner}.{(keys.Count == 0 ? " It takes none." : Spelling.Suggest(entry.Key, keys.Select(key => key.Name)))}",
                    "UnknownKey"
                );
            else if (!seen.Add(entry.Key.Trim()))
                entry.Error($"'{entry.Key}' is given twice.");
        }

        foreach (var key in keys.Where(key => key.Required && !this[key.Name].Exists && (IsMap || !Exists)))
            Error($"'{key.Name}' is missing from {owner}: {key.Summary}", "MissingKey");
    }

    public void Error(string message, string code = "InvalidSetting") => Report(FindingSeverity.Error, code, message);

    /// <summary>An error at this setting, for a fault that only a run can find.</summary>
    public DataPipeException Failure(string errorId, string reason) =>
        new(errorId, reason)
        {
            File = File,
            Line = Line,
            Field = Path,
        };

    public void Warning(string message, string code) => Report(FindingSeverity.Warning, code, message);

    /// <summary>A finding at this place that is not reported here, for what only a run can find out.</summary>
    public Finding Finding(FindingSeverity severity, string code, string message) =>
        new()
        {
            Severity = severity,
            Code = code,
            File = File,
            Line = Line,
            Name = Path.Length == 0 ? null : Path,
            Message = message,
        };

    /// <summary>The same setting, reporting to another list.</summary>
    public Setting ReportingTo(List<Finding> findings) => new(Value, _map, findings, Path) { Key = Key, Line = Line };

    /// <summary>Another value in this one's place, for settings that stand for longer ones.</summary>
    public Setting With(Value value) => new(value, _map, Findings, Path) { Key = Key, Line = Line };

    /// <summary>This map with only some of its keys, each still with its line.</summary>
    public Setting Only(Func<string, bool> keeps)
    {
        if (!IsMap)
            return this;

        var kept = Entries().Where(entry => keeps(entry.Key)).ToList();
        var map = ValueMap.From(kept.Select(entry => KeyValuePair.Create(entry.Key, entry.Value)));
        _map.SetLines(map, [.. kept.Select(entry => entry.Line)]);
        return With(map);
    }

    /// <summary>The mistakes so far in the whole document. If the count grows while a part is read, that part has one.</summary>
    public int CountErrors() => Findings.Count(finding => finding.Severity == FindingSeverity.Error);

    /// <summary>Throws if any mistake was reported, listing them all.</summary>
    public void ThrowIfInvalid(string errorId)
    {
        if (CountErrors() > 0)
            throw new InvalidSettingsException(
                errorId,
                [
                    .. Findings
                        .Where(finding => finding.Severity == FindingSeverity.Error)
                        .OrderBy(finding => finding.Line),
                ]
            );
    }

    private static string Range(decimal min, decimal max, decimal lowest, decimal highest) =>
        max != highest ? string.Create(CultureInfo.InvariantCulture, $" from {min} to {max}")
        : min != lowest ? string.Create(CultureInfo.InvariantCulture, $" of at least {min}")
        : "";

    private void Report(FindingSeverity severity, string code, string message)
    {
        if (!Findings.Any(known => known.Name == Path && known.Message == message))
            Findings.Add(Finding(severity, code, message));
    }

    private T Error<T>(string message, T fallback)
    {
        Error(message);
        return fallback;
    }

    // Text is not quoted back: a misplaced setting may be a password.
    private T Expected<T>(string wanted, T fallback) =>
        !Exists
            ? fallback
            : Error(
                $"Expected {wanted}{(Key.Length > 0 ? $" for '{Key}'" : "")}, found {(Value.Kind is ValueKind.Number or ValueKind.Boolean ? Value.ToText() : Value.KindName)}.",
                fallback
            );

    private Setting Entry(int slot) =>
        Child(Value.AsMap.Values[slot], Value.AsMap.Shape[slot], _map.LineOf(Value.AsMap, slot));

    private Setting Child(Value value, string key, int line) =>
        new(value, _map, Findings, Path.Length == 0 ? key : $"{Path}.{key}")
        {
            Key = key,
            Line = line > 0 ? line : Line,
        };
}
