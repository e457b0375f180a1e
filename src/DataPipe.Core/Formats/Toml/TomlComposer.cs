using DataPipe.Core.Settings;
using Tomlyn.Syntax;

namespace DataPipe.Core.Formats.Toml;

/// <summary>
/// Builds tables from the tokens. Tomlyn's own model turns numbers into doubles, and its syntax tree cannot be
/// cancelled or bounded while it grows.
/// </summary>
internal sealed class TomlComposer(TomlTokens tokens, SourceMap lines, ITomlListener? listener)
{
    private readonly ShapeCache _shapes = new();

    public Value ReadDocument()
    {
        try
        {
            var root = new TomlNode(TomlOrigin.Header, 1, 0);
            var table = root;
            while (tokens.NextInKey(skipLines: true) != TokenKind.Eof)
            {
                if (tokens.Kind is TokenKind.OpenBracket or TokenKind.OpenBracketDouble)
                    table = ReadHeader(root, isList: tokens.Kind == TokenKind.OpenBracketDouble);
                else
                    ReadEntry(table);
                if (tokens.NextInKey() == TokenKind.Eof)
                    break;
                if (tokens.Kind != TokenKind.NewLine)
                    throw tokens.Expected("the end of the line", " If the value is text, put all of it in quotes.");
            }

            return root.ToValue(_shapes, lines);
        }
        catch (DataPipeException error) when (error.Line == 0)
        {
            error.Line = tokens.Line;
            throw;
        }
    }

    private TomlNode ReadHeader(TomlNode table, bool isList)
    {
        var start = tokens.Start;
        tokens.NextInKey();
        var keys = ReadKeys();
        if (tokens.Kind != (isList ? TokenKind.CloseBracketDouble : TokenKind.CloseBracket))
            throw tokens.Expected(isList ? "']]'" : "']'", " A name with spaces needs quotes.");
        foreach (var key in keys[..^1])
        {
            var next = table.Find(key) ?? AddTo(table, key, TomlOrigin.Implied);
            table = next.Origin switch
            {
                TomlOrigin.Value => throw Taken(key, next),
                TomlOrigin.TableList => next.Last,
                _ => next,
            };
        }

        var named = table.Find(keys[^1]) ?? AddTo(table, keys[^1], isList ? TomlOrigin.TableList : TomlOrigin.Implied);
        if (named.Origin != (isList ? TomlOrigin.TableList : TomlOrigin.Implied))
            throw Taken(keys[^1], named);
        listener?.Header(keys, isList, start, tokens.End);
        if (isList)
            return AddTo(named, "", TomlOrigin.Header);
        named.Origin = TomlOrigin.Header;
        named.Line = tokens.Line;
        return named;
    }

    private void ReadEntry(TomlNode table)
    {
        var start = tokens.Start;
        var keys = ReadKeys();
        if (tokens.Kind != TokenKind.Equal)
            throw tokens.Expected(
                "'=' after the key",
                " A key with characters other than A-Z, 0-9, _ and - needs quotes."
            );
        foreach (var key in keys[..^1])
        {
            table = table.Find(key) ?? AddTo(table, key, TomlOrigin.DottedKey);
            table.Origin = table.Origin is TomlOrigin.DottedKey or TomlOrigin.Implied
                ? TomlOrigin.DottedKey
                : throw Taken(key, table);
        }

        if (table.Find(keys[^1]) is { } earlier)
            throw Taken(keys[^1], earlier);
        listener?.Key(keys, start);
        tokens.NextInValue();
        table.Add(keys[^1], new TomlNode(TomlOrigin.Value, tokens.Line, table.Depth + 1, ReadValue(table.Depth + 1)));
    }

    // Stops on the token after the last key.
    private List<string> ReadKeys()
    {
        List<string> keys = [tokens.ReadKey()];
        while (tokens.NextInKey() == TokenKind.Dot)
        {
            tokens.NextInKey();
            keys.Add(keys.Count < Limits.MaxDepth ? tokens.ReadKey() : throw Limits.TooDeep());
        }

        return keys;
    }

    private Value ReadValue(int depth)
    {
        listener?.ValueStarts(tokens.Start);
        var value = tokens.Kind switch
        {
            TokenKind.OpenBracket => depth < Limits.MaxDepth ? ReadArray(depth) : throw Limits.TooDeep(),
            TokenKind.OpenBrace => ReadInlineTable(depth),
            _ => tokens.ReadScalar(),
        };
        listener?.ValueEnds(tokens.End);
        return value;
    }

    private Value ReadArray(int depth)
    {
        var items = new List<Value>();
        var starts = new List<int>();
        while (tokens.NextInValue(skipLines: true) != TokenKind.CloseBracket)
        {
            starts.Add(tokens.Line);
            items.Add(ReadValue(depth + 1));
            if (Ends(TokenKind.CloseBracket, "',' or ']'"))
                break;
        }

        lines.SetLines(items, starts);
        return Value.List(items);
    }

    private Value ReadInlineTable(int depth)
    {
        var table = new TomlNode(TomlOrigin.Header, tokens.Line, depth);
        while (tokens.NextInKey(skipLines: true) != TokenKind.CloseBrace)
        {
            ReadEntry(table);
            if (Ends(TokenKind.CloseBrace, "',' or '}'"))
                break;
        }

        return table.ToValue(_shapes, lines);
    }

    private bool Ends(TokenKind closer, string expected) =>
        tokens.NextInValue(skipLines: true) == closer
        || (tokens.Kind == TokenKind.Comma ? false : throw tokens.Expected(expected));

    private TomlNode AddTo(TomlNode parent, string key, TomlOrigin origin) =>
        parent.Add(key, new TomlNode(origin, tokens.Line, parent.Depth + 1));

    private DataPipeException Taken(string key, TomlNode earlier) =>
        new("DuplicateKey", FormattableString.Invariant($"The key '{key}' is already set on line {earlier.Line}."))
        {
            Line = tokens.Line,
        };
}
