using DataPipe.Core.Expressions;

namespace DataPipe.Core.Connectors.Sql.Tables;

/// <summary>Turns a value into what its column is sent. Returns null, or why it does not fit.</summary>
internal delegate string? CellFit(TableColumn column, ref Value value);

/// <summary>The ways of <see cref="CellFit"/> that dialects choose from.</summary>
internal static class ValueFit
{
    /// <summary>For a database that reads text itself, and refuses what it cannot read.</summary>
    [MethodImpl(Hot.Path)]
    public static string? AsWritten(TableColumn column, ref Value value)
    {
        if (value.IsNull || column.Kind == ColumnKind.Any)
            return null;
        if (column.Kind == ColumnKind.Text)
        {
            if (!value.IsText)
                value = SqlDriver.TextOf(value);
        }
        else if (value.IsBlank)
        {
            value = default;
        }
        else if (value.IsText)
        {
            // The server would guess by its own settings whether 01/02/03 starts with the day, the month or the year.
            if (
                HoldsDates(column)
                && char.IsAsciiDigit(value.Span.TrimStart()[0])
                && !StartsWithYear(value.Span.TrimStart())
            )
                return NotADate(value);
        }
        else if (column.Kind is ColumnKind.Integer or ColumnKind.Number && value.Kind == ValueKind.Boolean)
        {
            value = value.AsBoolean ? 1 : 0;
        }
        else if (
            column.Kind == ColumnKind.Integer
            && value.Kind == ValueKind.Number
            && value.TryGetInt64(out var whole)
        )
        {
            value = whole;
        }

        return null;
    }

    /// <summary>For a database that wants each value in its column's kind, or would round 1.5 into an integer.</summary>
    public static string? ToKind(TableColumn column, ref Value value)
    {
        if (AsWritten(column, ref value) is { } reason)
            return reason;
        if (value.IsNull)
            return null;
        return column.Kind switch
        {
            ColumnKind.Integer => ToInteger(ref value),
            ColumnKind.Number => ToNumber(ref value),
            ColumnKind.Boolean => ToBoolean(ref value),
            _ when HoldsDates(column) => ToDate(column.Kind, ref value),
            _ => null,
        };
    }

    /// <summary>For SQLite, most of whose columns take any value.</summary>
    [MethodImpl(Hot.Path)]
    public static string? ToKindIfStrict(TableColumn column, ref Value value) =>
        column.IsStrict ? ToKind(column, ref value) : AsWritten(column, ref value);

    /// <summary>For text from a file with decimal commas, whose numbers no database would read as they are meant.</summary>
    public static string? FromDecimalComma(TableColumn column, ref Value value)
    {
        if (!value.IsText || column.Kind is not (ColumnKind.Integer or ColumnKind.Number))
            return null;
        if (CommaNumbers.HasTwoReadings(value.Span))
            return CommaNumbers.Ambiguity(value.Describe());
        if (CommaNumbers.TryParse(value.Span, out var number))
            value = number;
        return null;
    }

    /// <summary>Compares two values that were fitted to the column.</summary>
    public static bool AreEqual(TableColumn column, in Value left, in Value right)
    {
        if (left.IsNull || right.IsNull)
            return left.IsNull == right.IsNull;
        if (column.Kind != ColumnKind.Text && Numbers.TryRead(left, out var a) && Numbers.TryRead(right, out var b))
            return Numbers.Compare(a, b) == 0;
        return SqlDriver.TextOf(left) == SqlDriver.TextOf(right);
    }

    private static bool HoldsDates(TableColumn column) =>
        column.Kind is ColumnKind.Date or ColumnKind.DateTime or ColumnKind.Instant;

    [MethodImpl(Hot.Inline)]
    private static bool StartsWithYear(ReadOnlySpan<char> text) =>
        text.Length >= 8 && char.IsAsciiDigit(text[1]) && char.IsAsciiDigit(text[2]) && char.IsAsciiDigit(text[3]);

    private static string NotADate(in Value value) =>
        $"{value.Describe()} is not a date of the form 2030-01-31. Convert it with the rule to_date.";

    private static string? ToInteger(ref Value value)
    {
        if (value.IsText && bool.TryParse(value.Span, out var flag))
            value = flag ? 1 : 0;
        if (!Numbers.TryRead(value, out var number) || !(number.TryGetInt64(out var whole) || number.IsInteger))
            return $"{value.Describe()} is not a whole number.";
        value = number.IsInteger ? number : whole;
        return null;
    }

    private static string? ToNumber(ref Value value)
    {
        if (Numbers.TryRead(value, out var number))
            value = number;
        return value.Kind == ValueKind.Number ? null : $"{value.Describe()} is not a number.";
    }

    private static string? ToBoolean(ref Value value)
    {
        var text = value.ToText().Trim().ToUpperInvariant();
        var isTrue = text is "TRUE" or "T" or "YES" or "Y" or "ON" or "1";
        if (!isTrue && text is not ("FALSE" or "F" or "NO" or "N" or "OFF" or "0"))
            return $"{value.Describe()} is neither true nor false.";
        value = isTrue;
        return null;
    }

    // A column with no zone gets the clock as it was written, as PostgreSQL would give it.
    private static string? ToDate(ColumnKind kind, ref Value value)
    {
        if (!IsoDates.TryRead(value, out var date) || date.DateForm == DateForm.Time)
            return NotADate(value);
        value = kind switch
        {
            ColumnKind.Date => Value.Date(date.AsClock.Date, DateForm.Date),
            ColumnKind.DateTime => Value.Date(date.AsClock, DateForm.Local),
            _ => date,
        };
        return null;
    }
}
