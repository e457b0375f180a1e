using System.Runtime.InteropServices;
using DataPipe.Core.Engine.Packing;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Plans;

namespace DataPipe.Core.Steps.Grouping;

/// <summary>
/// Writes what a group keeps of its first record: its place, and its key as it was spelled. From that and the results it
/// makes the group's record, which is its own input, so that a later reject shows the totals.
/// </summary>
internal sealed class GroupHead(IReadOnlyList<FieldPath> keyFields, Step step, RecordLegend legend)
{
    private readonly FieldPath[] _keys = [.. keyFields];
    private readonly Shape _empty = Shape.Empty;
    private readonly Claim _own = new(Claim.SourceOf(step), Step.DefaultPriority, 1);

    // The last origin that was written, which only the one caller of Write touches.
    private (RecordOrigin? Origin, int Number) _last;

    [Flags]
    private enum KeyFlags : byte
    {
        None = 0,
        Nested = 1,
        Claimed = 2,
    }

    /// <summary>One caller at a time.</summary>
    [MethodImpl(Hot.Path)]
    public void Write(RecordState record, ValuePacker packer, ByteBuffer into)
    {
        if (!ReferenceEquals(record.Origin, _last.Origin))
            _last = (record.Origin, legend.NumberOf(record.Origin));
        ValuePacker.WriteNumber(((ulong)_last.Number << 1) | (record.DecimalComma ? 1UL : 0), into);
        ValuePacker.WriteNumber((ulong)record.Line, into);
        foreach (var key in _keys)
        {
            var claim = record.Fields.ClaimOn(key);
            var flags = key.IsNestedIn(record.Current.Shape) ? KeyFlags.Nested : KeyFlags.None;
            into.Append((byte)(claim.IsSet ? flags | KeyFlags.Claimed : flags));
            if (claim.IsSet)
                into.Append(MemoryMarshal.AsBytes(new ReadOnlySpan<Claim>(in claim)));
            packer.Write(key.Get(record.Current), into);
        }
    }

    /// <summary>Begins a group's record.</summary>
    [MethodImpl(Hot.Path)]
    public void Begin(
        RecordState record,
        ReadOnlySpan<byte> head,
        ReadOnlySpan<Value> results,
        ResultLayout layout,
        ValueUnpacker unpacker,
        TextArena text
    )
    {
        var flat = layout.Shape;
        var nested = layout.Nested;
        var origin = ValueUnpacker.ReadNumber(ref head);
        var input = record.OwnInput((long)ValueUnpacker.ReadNumber(ref head));
        var cells = input.Start(flat);
        Span<Claim> claims = stackalloc Claim[_keys.Length];
        FieldPath?[]? paths = nested is null ? null : [.. new FieldPath?[_keys.Length], .. nested];
        for (var slot = 0; slot < _keys.Length; slot++)
        {
            var flags = (KeyFlags)head[0];
            head = head[1..];
            if ((flags & KeyFlags.Claimed) != 0)
            {
                claims[slot] = MemoryMarshal.Read<Claim>(head);
                head = head[Unsafe.SizeOf<Claim>()..];
            }

            if ((flags & KeyFlags.Nested) != 0)
                (paths ??= new FieldPath?[flat.Count])[slot] = _keys[slot];
            unpacker.Read(ref head, text).StoreIn(ref cells[slot]);
        }

        for (var index = 0; index < results.Length; index++)
            results[index].StoreIn(ref cells[_keys.Length + index]);
        if (paths is not null)
            Nest(input, paths);

        record.Begin(input, legend.OriginAt((int)(origin >> 1)), decimalComma: (origin & 1) != 0);
        for (var slot = 0; slot < flat.Count; slot++)
        {
            var claim = slot < _keys.Length ? claims[slot] : _own;
            if (paths is null)
                record.Fields.SetClaim(slot, claim);
            else
                record.Fields.SetClaim(paths[slot]?.RootName ?? flat[slot], claim);
        }
    }

    /// <summary>The story of a result.</summary>
    public Offer OfferOf(RecordState record, in Value result) =>
        new(step.Name, record.Source, record.Line, result.Detach(), _own);

    private void Nest(Row row, FieldPath?[] paths)
    {
        var flat = row.Shape;
        var cells = row.Cells.ToArray();
        row.Start(_empty);
        for (var slot = 0; slot < cells.Length; slot++)
        {
            if (paths[slot] is { } path)
            {
                path.Set(row, cells[slot]);
                continue;
            }

            row.Extend(row.Shape.With(flat[slot]));
            row[row.Shape.Count - 1] = cells[slot];
        }
    }
}
