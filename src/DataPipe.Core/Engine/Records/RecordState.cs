using System.Collections;
using System.Collections.Specialized;
using DataPipe.Core.Engine.Decisions;
using DataPipe.Core.Plans;

namespace DataPipe.Core.Engine.Records;

/// <summary>One record on its way through the steps. Reused, and on one thread at a time.</summary>
internal sealed class RecordState
{
    private ClaimedRow _fields = new();
    private StepOutcome _outcome;
    private List<RecordError>? _errors;
    private Row? _ownInput;
    private Row _input = null!;
    private bool _isInputStored;

    /// <summary>The record as it came in, which nothing changes.</summary>
    public Row Input => InputAtHand ?? FetchInput();

    /// <summary>Null while the input is only in the <see cref="InputStore"/>.</summary>
    public Row? InputAtHand => _isInputStored ? null : _input;

    /// <summary>Null unless many records were made of this one's input.</summary>
    public SharedInput? Shared { get; set; }

    /// <summary>The line of the input.</summary>
    public long Line => _input.Line;

    public RecordOrigin Origin { get; private set; } = RecordOrigin.None;

    /// <summary>The file that it came from.</summary>
    public string? Source => Origin.File;

    /// <summary>True when its file's numbers use a decimal comma beyond doubt.</summary>
    public bool InputHasDecimalComma { get; private set; }

    /// <summary>True while that still holds of all its values.</summary>
    public bool DecimalComma { get; set; }

    /// <summary>
    /// For each expanding step by name, which item of <see cref="Input"/> this record is, from 1. On a reject that is fed
    /// back, the item that the step is to keep. Null for most records.
    /// </summary>
    public ValueMap? Items { get; set; }

    /// <summary>The record as it stands.</summary>
    public Row Current => _fields.Row;

    public ref ClaimedRow Fields => ref _fields;

    public ref StepOutcome Outcome => ref _outcome;

    /// <summary><see cref="RecordStatus.Written"/> until a step ends its way.</summary>
    public RecordStatus Status { get; private set; }

    /// <summary>The step that rejected or filtered it; null if it could not be read.</summary>
    public Step? EndedAt { get; private set; }

    public List<RecordError> Errors => _errors ??= [];

    public bool HasErrors => _errors is { Count: > 0 };

    /// <summary>How many of the errors came before those that rejected it.</summary>
    public int ToleratedErrors { get; set; }

    /// <summary>What the checks right after the step that rejected it would have found too. Only its reject shows these.</summary>
    public List<RecordError>? LaterErrors { get; set; }

    public decimal Cost { get; set; }

    /// <summary>Null unless the record is to be explained.</summary>
    public RecordTrace? Trace { get; set; }

    /// <summary>Null until two values meet in a field with <c>agreement</c>.</summary>
    public Votes? Votes { get; set; }

    /// <summary>Null until a script asks for it.</summary>
    public IDictionary? Meta { get; set; }

    /// <summary>In a forecast, the fields that depend on an answer which was not bought.</summary>
    public List<string>? UnknownFields { get; private set; }

    /// <summary>What the step at hand keeps between its two phases, such as the record's key. The step clears it.</summary>
    public Value Scratch { get; set; }

    /// <summary>A number that goes with <see cref="Scratch"/>.</summary>
    public int ScratchNumber { get; set; }

    /// <summary>A record with no place, which stands in where there is none.</summary>
    public static RecordState StandIn(Row fields)
    {
        var record = new RecordState();
        record.Begin(fields, RecordOrigin.None, decimalComma: false);
        return record;
    }

    [MethodImpl(Hot.Path)]
    public void Begin(Row input, RecordOrigin origin, bool decimalComma)
    {
        _fields.Reset(input);
        ResetAllButFields(input, origin, decimalComma);
    }

    /// <summary>Begins a record whose input others have too. The caller fills its fields.</summary>
    /// <param name="input">Where the input is stored, a row that has only its line.</param>
    public void BeginShared(Row input, SharedInput shared, RecordOrigin origin, bool decimalComma)
    {
        ResetAllButFields(input, origin, decimalComma);
        Shared = shared;
        _isInputStored = shared.Store is not null;
    }

    private Row FetchInput()
    {
        _input.Set(Shared!.Store!.Read(Shared.Place));
        _isInputStored = false;
        return _input;
    }

    [MethodImpl(Hot.Inline)]
    private void ResetAllButFields(Row input, RecordOrigin origin, bool decimalComma)
    {
        // Stores that change nothing would still cost the garbage collector's bookkeeping.
        if (_input != input)
            _input = input;
        _isInputStored = false;
        Shared = null;
        if (!ReferenceEquals(Origin, origin))
            Origin = origin;
        InputHasDecimalComma = decimalComma;
        DecimalComma = decimalComma;
        LaterErrors = null;
        _errors = null;
        Items = null;
        Status = RecordStatus.Written;
        EndedAt = null;
        Cost = 0;
        Trace = null;
        Votes = null;
        Meta = null;
        UnknownFields = null;
        Scratch = default;
        if (_outcome.IsNotable)
            _outcome.Clear();
    }

    /// <summary>A row of this record's own to fill and then <see cref="Begin"/> with, where no batch of rows holds its input.</summary>
    public Row OwnInput(long line)
    {
        var row = _ownInput ??= new Row();
        row.Line = line;
        row.Problem = null;
        return row;
    }

    /// <summary>Begins as a copy of a record that outlives this one. The cost stays with that record.</summary>
    [MethodImpl(Hot.Path)]
    public void BeginAsCopyOf(RecordState other)
    {
        _fields.Reset(other.Current);
        _fields.CopyClaims(other._fields);
        CopyAllButFields(other);
    }

    /// <summary>Begins as a copy that has only some of the fields, each from the given slot, or null for -1.</summary>
    [MethodImpl(Hot.Path)]
    public void BeginAsPartOf(RecordState other, Shape shape, int[] slots)
    {
        _fields.Pick(other._fields, shape, slots);
        CopyAllButFields(other);
    }

    [MethodImpl(Hot.Path)]
    private void CopyAllButFields(RecordState other)
    {
        ResetAllButFields(other._input, other.Origin, other.InputHasDecimalComma);
        Shared = other.Shared;
        _isInputStored = other._isInputStored;
        DecimalComma = other.DecimalComma;
        Items = other.Items;
        Trace = other.Trace?.Copy();
        Votes = other.Votes?.Copy();
        if (other.HasErrors)
            Errors.AddRange(other.Errors);
        if (other.UnknownFields is { } unknown)
            MarkUnknown(unknown);
        if (other.Meta is { } meta)
            Meta = CopyNotes(meta);
    }

    /// <summary>Becomes another record that was read from bytes, and keeps nothing that belongs to it, so that it can be reused.</summary>
    public void TakeOver(RecordState other)
    {
        BeginAsCopyOf(other);
        var input = OwnInput(other.Line);
        other._input.Cells.CopyTo(input.Start(other._input.Shape));
        _input = input;
        Cost = other.Cost;
        ToleratedErrors = other.ToleratedErrors;
    }

    public static OrderedDictionary CopyNotes(IDictionary notes)
    {
        var copy = new OrderedDictionary(StringComparer.OrdinalIgnoreCase);
        foreach (DictionaryEntry entry in notes)
            copy[entry.Key] = entry.Value;
        return copy;
    }

    public void End(RecordStatus status, Step? step)
    {
        Status = status;
        EndedAt = step;
    }

    /// <summary>Rejects a record that has come through its steps, as an output does.</summary>
    public void RejectAt(string name, string? field, string rule, string message)
    {
        ToleratedErrors = Errors.Count;
        Errors.Add(
            new RecordError
            {
                Step = name,
                Field = field,
                Rule = rule,
                Message = message,
            }
        );
        End(RecordStatus.Rejected, null);
    }

    /// <summary>The claim on a field's value, which is the input's unless another is set.</summary>
    [MethodImpl(Hot.Inline)]
    public Claim ClaimOn(Target target) =>
        _fields.ClaimOn(target.Path) is { IsSet: true } claim
            ? claim
            : Claim.OfInput(Origin.Input, target.InputConfidence);

    /// <summary>Makes the input's confidence stay with a value that is about to get another name.</summary>
    public void PinInputConfidence(Target target)
    {
        if (target.InputConfidence is not (null or 1) && target.Path.SlotIn(Current.Shape) is >= 0 and var slot)
            _fields.SetClaim(slot, ClaimOn(target));
    }

    /// <summary>
    /// Tells that the record takes a value from elsewhere. Once it holds a 1,500 from a file with other habits, what its
    /// commas mean is no longer beyond doubt.
    /// </summary>
    /// <param name="hasDecimalComma">True if the value's own file uses decimal commas.</param>
    [MethodImpl(Hot.Inline)]
    public void NoteForeignValue(in Value value, bool hasDecimalComma)
    {
        if (DecimalComma && !hasDecimalComma && MayBeThousands(value))
            DecimalComma = false;
    }

    /// <summary>Makes the record borrow no text from any batch.</summary>
    public void Detach()
    {
        foreach (ref var cell in Current.Cells)
            cell = cell.Detach();
        foreach (ref var cell in InputAtHand == _ownInput ? Input.Cells : [])
            cell = cell.Detach();
    }

    public void MarkUnknown(IEnumerable<string> fields) => (UnknownFields ??= []).AddRange(fields);

    public bool IsUnknown(string field) => UnknownFields is not null && AnyOverlaps(UnknownFields, field);

    /// <summary>True if the value is or holds text such as 1,500, which the two habits read differently.</summary>
    public static bool MayBeThousands(Value value) =>
        value.IsContainer
            ? value.Members.Any(MayBeThousands)
            : value.IsText
                && value.Span.Trim()
                    is [.., >= '0' and <= '9', ',' or '.', >= '0' and <= '9', >= '0' and <= '9', >= '0' and <= '9'];

    private static bool AnyOverlaps(List<string> fields, string field) =>
        fields.Exists(other => FieldNames.Overlap(other, field));
}
