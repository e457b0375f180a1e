namespace DataPipe.Core.Formats.Excel;

/// <summary>Between exact numbers and the doubles that a spreadsheet holds.</summary>
internal static class CellNumbers
{
    /// <summary>The digits that Excel shows, and keeps when a cell is edited.</summary>
    private const int ExcelDigits = 15;

    /// <summary>A stored number as it was typed: Excel saves 4.6 as 4.5999999999999996 and 0.001 as 1E-3.</summary>
    public static Value AsTyped(in Value stored)
    {
        if (stored.IsInteger || (stored.TryGetCompact(out var digits, out _) && Math.Abs(digits) < 1e15))
            return stored;
        var nearest = stored.ToDouble();
        return double.IsFinite(nearest) ? AsTyped(nearest) : stored;
    }

    public static Value AsTyped(double stored) =>
        Value.Number(stored) is var shortest && shortest.TryGetDecimal(out var plain) ? plain : shortest;

    /// <summary>False for a number that Excel would round or refuse.</summary>
    public static bool Fits(in Value number)
    {
        if (
            number.TryGetCompact(out var digits, out _)
            && digits is > -1_000_000_000_000_000 and < 1_000_000_000_000_000
        )
            return true;
        if (!number.IsFinite || number.IsInteger)
            return number == 0;
        var nearest = number.ToDouble();
        return (nearest == 0 || double.IsNormal(nearest))
            && Math.Abs(nearest) < 1e308
            && Value.Number(nearest) == number
            && (Math.Abs(nearest) < 1e15 || Numbers.Canonical(number).Digits.Length <= ExcelDigits);
    }
}
