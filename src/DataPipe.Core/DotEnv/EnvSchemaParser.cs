using System.Text.RegularExpressions;
using DataPipe.Core.Settings;

namespace DataPipe.Core.DotEnv;

/// <summary>The rules of a .env.schema, and what was wrong with it.</summary>
internal sealed record EnvSchema(IReadOnlyList<EnvRule> Rules, IReadOnlyList<Finding> Findings);

/// <summary>Reads a .env.schema. Nothing is passed over in silence: a check that never runs would let a bad file through.</summary>
internal sealed partial class EnvSchemaParser
{
    private static readonly string[] Directives =
    [
        "required",
        "notEmpty",
        "type",
        "min",
        "max",
        "allowed",
        "regex",
        "default",
    ];

    private readonly string? _path;
    private readonly Dictionary<string, EnvRule> _byName = [];
    private readonly List<EnvRule> _rules = [];
    private readonly List<Finding> _findings = [];
    private EnvRule? _rule;
    private int _line;

    private EnvSchemaParser(string? path) => _path = path;

    public static EnvSchema Read(string path) => Parse(SavedText.Decode(SavedText.ReadBytes(path), path).Text, path);

    public static EnvSchema Parse(string text, string? path)
    {
        var parser = new EnvSchemaParser(path);
        using var reader = new StringReader(text);
        while (reader.ReadLine() is { } line)
        {
            parser._line++;
            parser.ReadLine(line.Trim('\uFEFF').Trim());
            if (
                parser._findings.Count >= EnvLimits.MaxSyntaxErrors
                || parser._rules.Count > EnvLimits.MaxSchemaVariables
            )
            {
                parser.Report(
                    $"The schema has {EnvLimits.MaxSyntaxErrors} faults or more than {EnvLimits.MaxSchemaVariables} variables, which is the limit.",
                    "LimitExceeded"
                );
                break;
            }
        }

        parser._rule = null;
        parser._line = 0;
        if (parser._rules.Count == 0)
            parser.Report("The schema names no variable. Each starts with a line such as [DB_HOST].");
        return new EnvSchema(parser._rules, parser._findings);
    }

    private void ReadLine(string line)
    {
        if (line is [] or ['#' or ';', ..])
            return;
        if (line[0] == '[')
            Open(line is [_, .. var inside, ']'] ? inside.Trim() : "");
        else if (_rule is not null && line.IndexOf('=') is > 0 and var sign)
            Apply(_rule, line[..sign].TrimEnd(), line[(sign + 1)..].TrimStart());
        else
            Report(
                _rule is null
                    ? "The line stands under no [NAME] and is ignored."
                    : "The line is not 'directive = value' and is ignored.",
                "SchemaLineIgnored",
                FindingSeverity.Warning
            );
    }

    private void Open(string name)
    {
        if (!EnvNames.IsValid(name))
        {
            _rule = null;
            Report($"Expected [NAME] alone on the line. {EnvNames.Rule}");
        }
        else if (!_byName.TryGetValue(name, out _rule))
        {
            _rules.Add(_byName[name] = _rule = new EnvRule(name, _path, _line));
        }
    }

    private void Apply(EnvRule rule, string directive, string value)
    {
        switch (directive)
        {
            case "required":
                rule.Required = Switch(directive, value);
                break;
            case "notEmpty":
                rule.NotEmpty = Switch(directive, value);
                break;
            case "type" when EnvRule.Types.Contains(value):
                rule.Type = value;
                break;
            case "type":
                Report($"has the unknown type {Value.Text(value).Describe()}.{Spelling.Suggest(value, EnvRule.Types)}");
                break;
            case "min" or "max":
                Bound(rule, directive, value);
                break;
            case "allowed" when value.Length == 0:
                Report("needs at least one item for 'allowed'.");
                break;
            case "allowed":
                rule.Allowed = value.Split(',', StringSplitOptions.TrimEntries);
                break;
            case "regex":
                rule.Pattern = Compile(value) is { } regex ? (regex, value) : null;
                break;
            case not "default":
                Report(
                    $"has the unknown directive {Value.Text(directive).Describe()}, which is ignored.{Spelling.Suggest(directive, Directives)}",
                    "SchemaLineIgnored",
                    FindingSeverity.Warning
                );
                break;
        }
    }

    private bool Switch(string directive, string value)
    {
        if (EnvTypes.ReadSwitch(value) is { } on)
            return on;
        Report($"needs true or false for '{directive}', with no quotes or comment.");
        return false;
    }

    private void Bound(EnvRule rule, string directive, string value)
    {
        if (!EnvTypes.TryReadNumber(value, out var bound))
            Report($"needs a number for '{directive}', with no quotes or comment.");
        else if (directive == "min")
            rule.Min = bound;
        else
            rule.Max = bound;
        if (rule is { Min: { } min, Max: { } max } && Numbers.Compare(min, max) > 0)
            Report("has a 'min' above its 'max'.");
    }

    private Regex? Compile(string written)
    {
        var close = written is ['/' or '#' or '~' or '%' or '!' or '@' or '|', ..]
            ? written.LastIndexOf(written[0])
            : 0;
        if (close == 0 || written.AsSpan(close + 1).ContainsAnyExcept("imsxu"))
            return Refuse("needs its regex between slashes, as in /^k-\\d+$/, with no flags but i, m, s, x and u.");

        // .NET would read [[:alpha:]] as a set of punctuation and letters.
        if (PosixClass().IsMatch(written))
            return Refuse(
                "has a POSIX class such as [:alpha:] in its regex. Write the characters out, as in [A-Za-z]."
            );
        var options = written[(close + 1)..]
            .Aggregate(RegexOptions.CultureInvariant, (all, flag) => all
                | flag switch
                {
                    'i' => RegexOptions.IgnoreCase,
                    'm' => RegexOptions.Multiline,
                    's' => RegexOptions.Singleline,
                    'x' => RegexOptions.IgnorePatternWhitespace,
                    _ => RegexOptions.None,
                });
        try
        {
            return new Regex(written[1..close], options, TimeSpan.FromSeconds(EnvLimits.PatternTimeoutSeconds));
        }
        catch (RegexParseException error)
        {
            return Refuse($"has a regex that is not valid: {error.Error} at character {error.Offset}.");
        }

        Regex? Refuse(string reason)
        {
            Report(reason);
            return null;
        }
    }

    // A reason in lower case follows the variable's name.
    private void Report(
        string reason,
        string code = "InvalidEnvSchema",
        FindingSeverity severity = FindingSeverity.Error
    ) =>
        _findings.Add(
            new Finding
            {
                Severity = severity,
                Code = code,
                File = _path,
                Line = _line,
                Name = _rule?.Name,
                Message = char.IsLower(reason[0]) ? $"{_rule?.Name} {reason}" : reason,
            }
        );

    [GeneratedRegex(@"\[:[a-z]{4,6}:\]")]
    private static partial Regex PosixClass();
}
