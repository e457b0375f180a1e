using DataPipe.Core.Hosting;

namespace DataPipe.Core.Expressions;

/// <summary>What a member works on. The first three convert their target, give null for blank, and apply to each item of a list.</summary>
internal enum Receiver
{
    Text,
    Number,
    Date,

    /// <summary>A list; blank counts as an empty one, and any other value as a list of one.</summary>
    List,
    Any,
}

internal delegate Value MemberBody(Invocation call);

/// <summary>
/// A method or property. <paramref name="signature"/> is how the manual shows it and how calls are checked: <c>Length</c>,
/// <c>Substring(start, length?)</c>, or <c>Where{condition}</c> for one that takes a block.
/// </summary>
internal sealed class Member(Receiver receiver, string signature, MemberBody body)
{
    public Receiver Receiver => receiver;

    public string Signature => signature;

    public string Name { get; } = signature.AsSpan().IndexOfAny('(', '{') is >= 0 and var end ? signature[..end] : signature;

    public bool IsProperty => Name.Length == signature.Length;

    public bool TakesBlock => signature[^1] == '}';

    public int MaxArguments => signature.Length <= Name.Length + 2 ? 0 : signature.AsSpan().Count(',') + 1;

    public int MinArguments => MaxArguments - signature.AsSpan().Count('?');

    public Value Invoke(in Invocation call)
    {
        if (receiver is Receiver.List or Receiver.Any)
            return body(call);
        if (call.Target.Kind == ValueKind.List)
            return InvokeOnEach(call);
        if (receiver == Receiver.Text ? call.Target.IsNull : call.Target.IsBlank)
            return default;
        return body(call with
        {
            Target = receiver switch
            {
                Receiver.Text => call.Owner.ToText(call.Target, call.Scope),
                Receiver.Number => call.Owner.ToNumber(call.Target, call.Scope),
                _ => call.Owner.ToDate(call.Target, call.Scope),
            },
        });
    }

    private Value InvokeOnEach(Invocation call)
    {
        var size = new ResultSize(call.Owner);
        return Value.List([.. call.Target.AsList.Select(item => size.Add(Invoke(call with { Target = item })))]);
    }
}

/// <summary>One use of a member: the value before the dot, the node that gave it, and the arguments, not yet evaluated.</summary>
internal readonly record struct Invocation(Scope Scope, Node Owner, Value Target, Node[] Arguments)
{
    public IReadOnlyList<Value> Items => ListMembers.ItemsOf(Target);

    public decimal Number => Owner.ToDecimal(Target, Scope);

    public Block? Block => Arguments is [Block block] ? block : null;

    public bool Has(int index) => index < Arguments.Length;

    public Value Argument(int index) => Arguments[index].Evaluate(Scope);

    public Value Text(int index) => Arguments[index].ToText(Argument(index), Scope);

    public int Integer(int index, int min = 0, int max = int.MaxValue) => Arguments[index].ToInteger(Argument(index), Scope, min, max);
}

/// <summary>Every method and property. Built on first use, since many pipelines call none.</summary>
internal static class Members
{
    public static IReadOnlyList<Member> All { get; } = [.. TextMembers.Create(), .. NumberMembers.Create(), .. DateMembers.Create(), .. ListMembers.Create(), .. General()];

    private static readonly Dictionary<string, Member> ByName = All.ToDictionary(member => member.Name, StringComparer.OrdinalIgnoreCase);

    public static Member? FindMethod(string name) => ByName.GetValueOrDefault(name) is { IsProperty: false } member ? member : null;

    public static Member? FindProperty(string name) => ByName.GetValueOrDefault(name) is { IsProperty: true } member ? member : null;

    public static IEnumerable<string> Names(bool properties) => All.Where(member => member.IsProperty == properties).Select(member => member.Name);

    private static Member[] General() =>
    [
        new(Receiver.Any, "Count", call => call.Items.Count),
        new(Receiver.Any, "Length", call => call.Target.IsContainer ? call.Items.Count : call.Owner.ToText(call.Target, call.Scope).Span.Length),
        new(Receiver.Any, "Keys", call => Value.List([.. MapOf(call).Shape.Names.Select(Value.Text)])),
        new(Receiver.Any, "Values", call => Value.List(MapOf(call).Values.ToArray())),
        new(Receiver.Any, "ContainsKey(key)", call => MapOf(call).TryFind(call.Text(0).AsString, out _)),
        new(Receiver.Any, "Contains(value)", call => IndexOf(call) >= 0),
        new(Receiver.Any, "IndexOf(value)", call => IndexOf(call)),
        new(Receiver.Any, "IsBlank()", call => call.Target.IsBlank),
        new(Receiver.Any, "IsNumber()", call => call.Owner.TryNumber(call.Target, call.Scope, out _)),
        new(Receiver.Any, "IsDate()", call => Dates.TryRead(call.Target, out _)),
        new(Receiver.Any, "ToString(format?)", call => call.Target.IsNull ? null : FormatNode.Format(call.Target, call.Has(0) ? call.Text(0).AsString : null, call.Owner, call.Scope)),
        new(Receiver.Any, "ToDate(format?)", ToDate),
    ];

    private static ValueMap MapOf(in Invocation call) =>
        call.Target.Kind == ValueKind.Map ? call.Target.AsMap : call.Target.IsBlank ? ValueMap.Empty : throw call.Owner.Expected("a map", call.Target, call.Scope);

    private static int IndexOf(in Invocation call) => call.Target.Kind switch
    {
        ValueKind.Null => -1,
        ValueKind.List => new Comparer(call.Owner, call.Arguments[0], StringComparison.Ordinal).IndexIn(call.Items, call.Argument(0), call.Scope),
        _ => call.Owner.ToText(call.Target, call.Scope).Span.IndexOf(call.Text(0).Span),
    };

    private static Value ToDate(Invocation call)
    {
        if (call.Target.IsBlank)
            return default;
        if (!call.Has(0) || call.Target.Kind == ValueKind.DateTime)
            return call.Owner.ToDate(call.Target, call.Scope);
        var format = call.Text(0).AsString;
        return Dates.TryParse(call.Owner.ToText(call.Target, call.Scope).Span, format, out var date)
            ? date
            : throw call.Owner.Expected($"a date in the form '{format}'", call.Target, call.Scope, format.Contains('y') ? "" : " The form needs a year, such as yyyy.");
    }
}
