using System.Text;
using DataPipe.Core.Hosting;

namespace DataPipe.Core.Expressions;

/// <summary>Methods of lists. Those that sum or order items pass over blank ones.</summary>
internal static class ListMembers
{
    public static Member[] Create() =>
        [
            new(Receiver.List, "Where{condition}", call => Value.List([.. Matching(call)])),
            new(Receiver.List, "ForEach{result}", ForEach),
            new(Receiver.List, "Any{condition?}", call => Matching(call).Any()),
            new(Receiver.List, "All{condition}", call => call.Items.All(item => call.Block!.Test(item, call.Scope))),
            new(Receiver.List, "First{condition?}", call => Matching(call).FirstOrDefault()),
            new(Receiver.List, "Last{condition?}", call => Matching(call).LastOrDefault()),
            new(Receiver.List, "Sum{value?}", call => Total(call, average: false)),
            new(Receiver.List, "Average{value?}", call => Total(call, average: true)),
            new(Receiver.List, "Min{value?}", call =>
                Ordered(Keyed(call), call).Select(entry => entry.Key).FirstOrDefault()
            ),
            new(Receiver.List, "Max{value?}", call =>
                Ordered(Keyed(call), call).Select(entry => entry.Key).LastOrDefault()
            ),
            new(Receiver.List, "Sort{key?}", Sort),
            new(Receiver.List, "Unique{key?}", call =>
                Value.List([.. Keyed(call).DistinctBy(entry => Folded(entry.Key)).Select(entry => entry.Item)])
            ),
            new(Receiver.List, "Reverse()", call => Value.List([.. call.Items.Reverse()])),
            new(Receiver.List, "Take(count)", call => Value.List([.. call.Items.Take(call.Integer(0))])),
            new(Receiver.List, "Skip(count)", call => Value.List([.. call.Items.Skip(call.Integer(0))])),
            new(Receiver.List, "Join(separator?)", call =>
                call.Target.IsNull
                    ? default
                    : Join(call.Items, call.Has(0) ? call.Text(0).Span : "", call.Owner, call.Scope)
            ),
        ];

    public static IReadOnlyList<Value> ItemsOf(in Value value) =>
        value.Kind == ValueKind.List ? value.AsList
        : value.IsBlank ? []
        : [value];

    public static Value Join(IReadOnlyList<Value> items, ReadOnlySpan<char> separator, Node owner, Scope scope)
    {
        var joined = new StringBuilder();
        for (var at = 0; at < items.Count; at++)
            ResultSize.CheckText(
                joined.Append(at > 0 ? separator : "").Append(owner.ToText(items[at], scope).Span).Length,
                owner
            );
        return joined.ToString();
    }

    private static IEnumerable<Value> Matching(Invocation call) =>
        call.Block is { } block ? call.Items.Where(item => block.Test(item, call.Scope)) : call.Items;

    private static IEnumerable<(Value Item, Value Key)> Keyed(Invocation call)
    {
        // Callers keep what the block gives, so it counts as something built.
        var size = new ResultSize(call.Owner);
        return call.Items.Select(item =>
            (item, call.Block is { } block ? size.Add(block.Run(item, call.Scope)) : item)
        );
    }

    private static Value Sort(Invocation call)
    {
        var entries = Keyed(call).ToList();
        return Value.List([
            .. Ordered(entries, call).Concat(entries.Where(entry => entry.Key.IsBlank)).Select(entry => entry.Item),
        ]);
    }

    private static Value Folded(in Value key) => key.IsText ? key.AsString.ToUpperInvariant() : key;

    // As in PowerShell, a block that gives a list adds its items.
    private static Value ForEach(Invocation call)
    {
        var results = new List<Value>();
        foreach (var (_, result) in Keyed(call))
        {
            if (result.Kind == ValueKind.List)
                results.AddRange(result.AsList);
            else
                results.Add(result);
        }

        return Value.List(results);
    }

    private static Value Total(in Invocation call, bool average)
    {
        var source = call.Block ?? call.Owner;
        var sum = 0m;
        var count = 0;
        try
        {
            foreach (var (_, value) in Keyed(call).Where(entry => !entry.Key.IsBlank))
                (sum, count) = (sum + source.ToDecimal(value, call.Scope), count + 1);
        }
        catch (OverflowException)
        {
            throw Arithmetic.Overflow(source);
        }

        return !average ? sum
            : count > 0 ? sum / count
            : Value.Null;
    }

    // One way of ordering is chosen for the whole list: pair by pair, 9, 10 and '1a' would have no order at all.
    private static IEnumerable<(Value Item, Value Key)> Ordered(
        IEnumerable<(Value Item, Value Key)> keyed,
        Invocation call
    )
    {
        var source = call.Block ?? call.Owner;
        var scope = call.Scope;
        var entries = keyed.Where(entry => !entry.Key.IsBlank).ToList();
        if (
            entries.Exists(entry => entry.Key.Kind == ValueKind.Number)
            || entries.TrueForAll(entry => source.TryNumber(entry.Key, scope, out _))
        )
            return entries.OrderBy(
                entry => source.ToNumber(entry.Key, scope),
                Comparer<Value>.Create((a, b) => Numbers.Compare(a, b))
            );
        if (
            entries.Exists(entry => entry.Key.Kind == ValueKind.DateTime)
            || entries.TrueForAll(entry => IsoDates.TryRead(entry.Key, out _))
        )
            return entries.OrderBy(entry => source.ToDate(entry.Key, scope).AsInstant);
        return entries.OrderBy(entry => source.ToText(entry.Key, scope).AsString, StringComparer.OrdinalIgnoreCase);
    }
}
