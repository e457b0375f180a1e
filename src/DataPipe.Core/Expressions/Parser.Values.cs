using System.Globalization;
using System.Text;
using DataPipe.Core.Settings;

namespace DataPipe.Core.Expressions;

// Literals and variables.
internal sealed partial class Parser
{
    private Node ParsePrimary()
    {
        const string Ordered = "[ordered]";
        if (text.AsSpan(_at).StartsWith(Ordered + "@{", StringComparison.OrdinalIgnoreCase))
            _at += Ordered.Length;
        return (Current, Peek(1)) switch
        {
            ('(', _) or ('$', '(') => ParseGroup(),
            ('@', '(') => ParseList(),
            ('@', '{') => ParseMap(),
            ('$', _) => ParseVariable(members: true),
            ('\'' or '"', _) => ParseString(),
            (>= '0' and <= '9', _) or ('.', >= '0' and <= '9') => ParseNumber(),
            _ => throw Unexpected("a value"),
        };
    }

    private Node ParseGroup()
    {
        _at += Current == '(' ? 1 : 2;
        var inner = ParseExpression();
        Expect(')');
        return inner;
    }

    private Node ParseList()
    {
        _at += 2;
        if (Accept(')'))
            return Operators.ListOf([]);
        var inner = ParseExpression();
        Expect(')');
        return inner is ConstantNode { Value: var value }
            ? new ConstantNode(value.Kind == ValueKind.List ? value : Value.List([value]))
            : new AsListNode(inner);
    }

    private Node ParseMap()
    {
        _at += 2;
        var keys = new List<string>();
        var seen = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        var entries = new List<Node>();
        while (!Accept('}'))
        {
            var start = _at;
            var key = IsNamePart(Current) || Current is '\'' or '"' ? ReadKey() : throw Unexpected("a key or '}'");
            if (!seen.Add(key))
                throw Error($"The key '{key}' is given twice.", start);
            Expect('=');
            keys.Add(key);
            entries.Add(ParseExpression());
            Accept(';');
        }

        var shape = new Shape([.. keys]);
        return entries.TrueForAll(entry => entry is ConstantNode)
            ? new ConstantNode(new ValueMap(shape, [.. entries.Select(entry => ((ConstantNode)entry).Value)]))
            : new MapNode(shape, [.. entries]);
    }

    private string ReadKey()
    {
        var start = _at;
        return Current is not ('\'' or '"') ? ReadName()
            : ParseString() is ConstantNode key ? key.Value.AsString
            : throw Error("A name cannot hold a variable. To look one up, write $map[$key].", start);
    }

    private ConstantNode ParseNumber()
    {
        var start = _at;
        if (Current is '-' or '+')
            _at++;
        SkipDigits();
        if (Current == '.' && char.IsAsciiDigit(Peek(1)))
        {
            _at++;
            SkipDigits();
        }

        if (Current is 'e' or 'E' && Peek(1) is '+' or '-')
            _at += 2;
        ReadName();
        var written = text.AsSpan(start, _at - start);
        return Numbers.TryParse(written, out var number) || TryParseSize(written, out number)
            ? new ConstantNode(number)
            : throw Error($"'{written}' is not a number. Text goes in quotes.", start);
    }

    // As in PowerShell, 1KB is 1024, and so on up to 1PB.
    private static bool TryParseSize(ReadOnlySpan<char> written, out Value bytes)
    {
        bytes = default;
        if (written is not [.. var digits, var prefix, 'B' or 'b'])
            return false;
        var power = "KMGTP".IndexOf(char.ToUpperInvariant(prefix)) + 1;
        var unit = 1L << (10 * power);
        if (
            power == 0
            || !decimal.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out var count)
            || Math.Abs(count) >= decimal.MaxValue / unit
        )
            return false;
        var product = count * unit;
        bytes = decimal.IsInteger(product) ? decimal.Truncate(product) : product;
        return true;
    }

    private void SkipDigits()
    {
        while (char.IsAsciiDigit(Current))
            _at++;
    }

    /// <param name="members">False inside a string, where a dot after the name is text, as in PowerShell.</param>
    private Node ParseVariable(bool members)
    {
        var start = _at++;
        if (TryParseProvenance(start, members) is { } provenance)
            return provenance;

        var braced = Current == '{';
        var (prefix, name) = braced ? ReadBracedName() : ReadPrefixedName();
        if (name.Length == 0)
            throw Error(
                "Expected a name after '$'. A name with spaces or symbols goes in braces: ${Unit Price}.",
                start
            );

        // "$1" meant for -replace, or the price $5, would otherwise be an absent field and so null.
        if (!braced && prefix is null && !name.AsSpan().ContainsAnyExceptInRange('0', '9'))
            throw Error($"Write ${{{name}}} for a field of this name, or put the text in single quotes.", start);

        reads.Names.Add(name);
        switch (prefix ?? (braced && name != "_" ? "" : "$" + name.ToLowerInvariant()))
        {
            case "$true" or "$false":
                return new ConstantNode(name.Length == 4);
            case "$null":
                return new ConstantNode(default);
            case "$now":
                return new NowNode();
            case "$matches" when _hasMatched:
                throw Error(
                    "-match does not set $Matches. To take part of a text, write $text -replace '.*(\\d+).*', '$1'.",
                    start
                );
            case "param":
                Note(reads.Parameters, name);
                return new ParameterNode(name);
            case "env":
                Note(reads.EnvironmentNames, name);
                return new EnvironmentNode(name);
            case "$_" or "$psitem":
                return ParseItem(members ? ReadPath() : []);
            default:
                string[] path = [name, .. members ? ReadPath() : []];
                var original = prefix == "input";
                reads.Mentions.Add(string.Join('.', path));
                Note(original ? reads.InputFields : reads.Fields, string.Join('.', path));
                return path.Length == 1
                    ? new FieldNode(name, original)
                    : new PathNode(original ? PathRoot.Input : PathRoot.Record, path);
        }
    }

    // Only before a name, so that "$source: text" and $a ? $row:0 still read a field, as ${source:id} does.
    private Node? TryParseProvenance(int start, bool members)
    {
        var prefix = ReadName().ToLowerInvariant();
        var isBraced = members && Peek(1) == '{';
        if (prefix is not ("source" or "confidence" or "row") || Current != ':' || !(isBraced || IsNameStart(Peek(1))))
        {
            _at = start + 1;
            return null;
        }

        _at++;
        var name = isBraced ? ReadBraces() : ReadName();
        if (prefix == "row")
            return RowNode.Named(name)
                ?? throw Error($"'$row:{name}' is not known. There are $row:input, $row:file and $row:line.", start);

        var field = string.Join('.', [name, .. members ? ReadPath() : []]);
        reads.Mentions.Add(field);
        Note(reads.Fields, field);
        return prefix == "source" ? new SourceNode(field) : new ConfidenceNode(field);
    }

    private Node ParseItem(string[] path)
    {
        reads.Item |= _openBlocks == 0;
        if (_openBlocks == 0 && path.Length > 0)
            Note(reads.ItemMembers, path[0]);
        return path.Length == 0 ? new ItemNode() : new PathNode(PathRoot.Item, path);
    }

    // The dotted names that follow, up to the first method.
    private string[] ReadPath()
    {
        var names = new List<string>();
        while (true)
        {
            var start = _at;
            var operations = _operations;
            if (TryReadMemberName() is not { } name || IsCall())
            {
                _at = start;
                _operations = operations;
                return [.. names];
            }

            names.Add(name);
        }
    }

    private (string? Prefix, string Name) ReadPrefixedName()
    {
        var start = _at;
        var name = ReadName();
        if (Current != ':')
            return (null, name);
        if (IsPrefix(name))
        {
            _at++;
            return (name.ToLowerInvariant(), ReadName());
        }

        return IsNameStart(Peek(1))
            ? throw Error(
                $"'${name}:' is not a prefix.{Spelling.Suggest(name, ["input", "param", "env", "source", "confidence", "row"])} For a field before a colon, write ${{{name}}}.",
                start
            )
            : (null, name);
    }

    private (string? Prefix, string Name) ReadBracedName()
    {
        var name = ReadBraces();
        return name.Split(':', 2) is [var prefix, var rest] && IsPrefix(prefix)
            ? (prefix.ToLowerInvariant(), rest)
            : (null, name);
    }

    private string ReadBraces()
    {
        var start = _at++;
        var name = new StringBuilder();
        for (; Current != '}'; _at++)
        {
            if (Current == '`')
                _at++;
            name.Append(_at < text.Length ? Current : throw Error("This '{' is not closed.", start));
        }

        _at++;
        return name.ToString();
    }

    private static bool IsPrefix(string name) => name.ToLowerInvariant() is "input" or "param" or "env";

    private Node ParseString()
    {
        var start = _at;
        var quote = text[_at++];
        var parts = new List<Node>();
        var literal = new StringBuilder();
        while (Current != quote || Peek(1) == quote)
        {
            if (_at >= text.Length)
                throw Error($"This {quote} is not closed.", start);
            if (quote == '"' && Current == '$' && (IsNamePart(Peek(1)) || Peek(1) is '(' or '{'))
            {
                if (literal.Length > 0)
                    parts.Add(new ConstantNode(literal.ToString()));
                literal.Clear();
                parts.Add(Peek(1) == '(' ? ParseGroup() : ParseVariable(members: false));
            }
            else if (Current == quote || (quote == '"' && Current == '`'))
            {
                literal.Append(ReadEscape());
            }
            else
            {
                literal.Append(text[_at++]);
            }
        }

        _at++;
        var last = new ConstantNode(literal.ToString());
        return parts.Count == 0 ? last : new InterpolationNode([.. parts, last]);
    }

    // A doubled quote, or a backtick and what follows it.
    private string ReadEscape()
    {
        var start = _at;
        var letter = Peek(1);
        _at += 2;
        if (letter != 'u')
            return (
                "0abefnrtv".IndexOf(letter) is >= 0 and var known ? "\0\a\b\e\f\n\r\t\v"[known] : letter
            ).ToString();
        var end = Current == '{' ? text.IndexOf('}', _at) : -1;
        if (
            end < 0
            || !int.TryParse(
                text.AsSpan()[(_at + 1)..end],
                NumberStyles.AllowHexSpecifier,
                CultureInfo.InvariantCulture,
                out var code
            )
            || !Rune.IsValid(code)
        )
            throw Error("Expected the code of a character, such as `u{20AC}.", start);
        _at = end + 1;
        return char.ConvertFromUtf32(code);
    }
}
