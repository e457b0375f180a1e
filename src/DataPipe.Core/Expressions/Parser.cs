using DataPipe.Core.Settings;

namespace DataPipe.Core.Expressions;

/// <summary>Turns text into nodes by recursive descent. It reads characters and not tokens, since strings hold expressions.</summary>
internal sealed partial class Parser(string text, References reads)
{
    private int _at;
    private int _nesting;
    private int _operations;
    private int _openBlocks;
    private bool _hasMatched;

    private char Current => Peek(0);

    public Node ParseAll()
    {
        if (text.Length > ExpressionLimits.MaxLength)
            throw Error($"The expression is longer than {ExpressionLimits.MaxLength} characters, which is the limit.");
        var root = ParseExpression();
        SkipSpace();
        return _at == text.Length ? root : throw Unexpected("an operator");
    }

    /// <param name="commas">False among a method's arguments, where a comma ends the expression.</param>
    private Node ParseExpression(bool commas = true)
    {
        if (++_nesting > ExpressionLimits.MaxNesting)
            throw Error(
                $"The expression is nested more than {ExpressionLimits.MaxNesting} levels deep, which is the limit."
            );
        var node = Operators.ListOf(ParseBinary(Precedence.Logic, commas));
        if (Accept('?'))
        {
            CountOperation();
            var whenTrue = ParseExpression(commas);
            Expect(':');
            node = new ChoiceNode(node, whenTrue, ParseExpression(commas));
        }

        _nesting--;
        return node;
    }

    // Gives several nodes for a bare list, so that -replace can take its two operands apart.
    private Node[] ParseBinary(Precedence loosest, bool commas)
    {
        var firstMention = reads.Mentions.Count;
        List<Node> items = [ParseUnary()];
        while (commas && Accept(','))
            items.Add(ParseUnary());
        Node[] left = [.. items];

        while (PeekOperator() is { } name && Operators.PrecedenceOf(name) is { } precedence && precedence >= loosest)
        {
            var start = _at;
            CountOperation();
            _at += name.Length;
            var right = ParseBinary(precedence + 1, commas);
            if (name == "??")
                reads.FieldsWithFallback.UnionWith(reads.Mentions.Skip(firstMention));
            _hasMatched |= name.EndsWith("match", StringComparison.Ordinal);
            try
            {
                left = [Operators.Build(name, Operators.ListOf(left), right)];
            }
            catch (DataPipeException mistake)
            {
                throw Error(mistake.Reason, start);
            }
        }

        return left;
    }

    private Node ParseUnary()
    {
        var name = PeekOperator() ?? (Current == '!' ? "!" : null);
        if (name is "-" or "+" && (char.IsAsciiDigit(Peek(1)) || Peek(1) == '.'))
            return ParsePostfix(ParseNumber());
        if (name is not ("-" or "+" or "!" or "-not" or "-join" or "-split"))
            return ParsePostfix(ParsePrimary());

        CountOperation();
        _at += name.Length;
        var operand = ParseUnary();
        return name switch
        {
            "-" or "+" => new ArithmeticNode(name[0], new ConstantNode(0), operand),
            "!" or "-not" => new NotNode(operand),
            _ => new MethodNode(operand, Members.FindMethod(name[1..])!, []),
        };
    }

    private Node ParsePostfix(Node node)
    {
        while (true)
        {
            // Null passes through members and indexes anyway, so ?. and ?[ mean what . and [ do.
            if (Current == '?' && (Peek(1) == '[' || (Peek(1) == '.' && IsNameStart(Peek(2)))))
                _at++;
            if (Current == '[')
            {
                CountOperation();
                _at++;
                var index = ParseExpression();
                Expect(']');
                if (index is ConstantNode { Value.IsText: true } key)
                {
                    reads.Names.Add(key.Value.AsString);
                    if (node is ItemNode && _openBlocks == 0)
                        Note(reads.ItemMembers, key.Value.AsString);
                }

                node = new IndexNode(node, index);
            }
            else if (TryReadMemberName() is { } name)
            {
                node = IsCall() ? ParseCall(node, name) : new PropertyNode(node, name);
            }
            else
            {
                return node;
            }
        }
    }

    private string? TryReadMemberName()
    {
        var start = _at;
        SkipSpace();
        if (Current != '.' || !(IsNameStart(Peek(1)) || Peek(1) is '\'' or '"'))
        {
            _at = start;
            return null;
        }

        CountOperation();
        _at++;
        reads.Names.Add(ReadKey());
        return reads.Names[^1];
    }

    private bool IsCall() => text.AsSpan(_at).TrimStart() is ['{', ..] || Current == '(';

    private MethodNode ParseCall(Node target, string name)
    {
        var start = _at - name.Length;
        var method = Members.FindMethod(name)
            ?? throw Error(
                Members.FindProperty(name) is { } property
                    ? $"'{property.Name}' is a property: write it with no parentheses."
                    : $"'{name}' is not a method.{Spelling.Suggest(name, Members.Names(properties: false))}",
                start
            );

        var arguments = new List<Node>();
        if (!Accept('('))
        {
            arguments.Add(ParseArgument());
        }
        else if (!Accept(')'))
        {
            do arguments.Add(ParseArgument());
            while (Accept(','));
            Expect(')');
        }

        if (
            arguments.Count < method.MinArguments
            || arguments.Count > method.MaxArguments
            || arguments.Exists(argument => argument is Block != method.TakesBlock)
        )
            throw Error($"The arguments do not fit {method.Signature}.", start);
        return new MethodNode(target, method, [.. arguments]);
    }

    private Node ParseArgument()
    {
        if (!Accept('{'))
            return ParseExpression(commas: false);
        reads.Blocks = true;
        _openBlocks++;
        var body = ParseExpression();
        _openBlocks--;
        Expect('}');
        return new Block(body);
    }

    /// <summary>The symbol or hyphenated word that comes next, in lower case, without moving past it.</summary>
    private string? PeekOperator()
    {
        SkipSpace();
        if (Current is '?' or '.')
            return Peek(1) == Current ? new string(Current, 2) : null;
        if (Current is not ('+' or '-' or '*' or '/' or '%'))
            return null;
        var length = 1;
        while (Current == '-' && char.IsLetter(Peek(length)))
            length++;
        return text.Substring(_at, length).ToLowerInvariant();
    }

    private void CountOperation()
    {
        if (++_operations > ExpressionLimits.MaxOperations)
            throw Error(
                $"The expression has more than {ExpressionLimits.MaxOperations} operators and calls, which is the limit. To test many values, use -in."
            );
    }

    private char Peek(int ahead) => _at + ahead < text.Length ? text[_at + ahead] : '\0';

    private void SkipSpace()
    {
        while (char.IsWhiteSpace(Current) || Current == '#' || (Current == '`' && char.IsWhiteSpace(Peek(1))))
            _at =
                Current != '#' ? _at + 1
                : text.IndexOf('\n', _at) is >= 0 and var end ? end
                : text.Length;
    }

    private bool Accept(char symbol)
    {
        SkipSpace();
        if (Current != symbol)
            return false;
        _at++;
        return true;
    }

    private void Expect(char symbol)
    {
        if (!Accept(symbol))
            throw Unexpected($"'{symbol}'");
    }

    private static bool IsNameStart(char letter) => char.IsLetter(letter) || letter == '_';

    private static bool IsNamePart(char letter) => char.IsLetterOrDigit(letter) || letter == '_';

    private string ReadName()
    {
        var start = _at;
        while (IsNamePart(Current))
            _at++;
        return text[start.._at];
    }

    private static void Note(List<string> names, string name)
    {
        if (!names.Contains(name))
            names.Add(name);
    }
}
