using DataPipe.Core.Engine.Packing;
using DataPipe.Core.Hosting;

namespace DataPipe.Core.Steps.Grouping.Aggregates;

/// <summary>How many different values there are, compared as keys are. The state counts the items, which the store sorts.</summary>
internal sealed class DistinctAggregate(bool caseSensitive) : Aggregate
{
    public override int StateLength => sizeof(long);

    public override bool ShowsValues => false;

    public override Value Empty => 0;

    [MethodImpl(Hot.Path)]
    public override void Encode(in Value value, Scope scope, ValuePacker packer, ByteBuffer into)
    {
        var text = ComparisonForm.Of(value.IsText ? value.Span : value.ToText());
        if (!caseSensitive)
        {
            var upper = scope.Text.Reserve(text.Length);
            text = upper[..text.ToUpperInvariant(upper)];
        }

        ValuePacker.WriteText(text, into);
    }

    [MethodImpl(Hot.Path)]
    public override void Add(Span<byte> state, ReadOnlySpan<byte> operand, AggregateStore store)
    {
        As<long>(state)++;
        store.AddItem(operand, default);
    }

    [MethodImpl(Hot.Path)]
    public override void Finish(Span<byte> state, AggregateStore store, ValuePacker packer, ByteBuffer into)
    {
        var different = 0L;
        for (var place = 0L; place < As<long>(state); place++, store.NextItem())
            different += store.ItemHasNewKey() ? 1 : 0;
        packer.Write(different, into);
    }
}
