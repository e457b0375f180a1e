using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Packing;

namespace DataPipe.Core.Steps.Grouping.Aggregates;

/// <summary>All the values, in input order. The store holds them until their group is finished.</summary>
/// <param name="field">What an error names.</param>
/// <param name="subject">What an error calls the list.</param>
internal sealed class ListAggregate(string field, string subject = "The list of one group") : Aggregate
{
    public const int MaxItems = 1_000_000;
    public const int MaxBytes = 256 << 20;

    public override int StateLength => Unsafe.SizeOf<State>();

    public override Value Empty => Value.List([]);

    [MethodImpl(Hot.Path)]
    public override void Add(Span<byte> state, ReadOnlySpan<byte> operand, AggregateStore store)
    {
        ref var list = ref As<State>(state);
        list.Count++;
        list.Bytes += operand.Length;
        if (list.Count > MaxItems || list.Bytes > MaxBytes)
            throw TooLong();
        store.AddItem(default, operand);
    }

    [MethodImpl(Hot.Path)]
    public override void Finish(Span<byte> state, AggregateStore store, ValuePacker packer, ByteBuffer into)
    {
        var count = As<State>(state).Count;
        into.Append((byte)PackedTag.List);
        ValuePacker.WriteNumber((ulong)count, into);
        for (var place = 0; place < count; place++, store.NextItem())
            into.Append(store.Item.Payload);
    }

    private RunFailure TooLong() =>
        new(
            "LimitExceeded",
            $"{subject} would have more than {MaxItems} items or {MaxBytes >> 20} MiB, which is the limit.",
            field: field
        );

    private struct State
    {
        public int Count;
        public int Bytes;
    }
}
