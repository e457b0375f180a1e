namespace DataPipe.Core.Formats.Parquet;

/// <summary>Chooses the narrowest Parquet type that holds every single value of a column exactly.</summary>
internal sealed class ScalarProfile(string path)
{
    private const int MaxPrecision = 38;

    // Bits, by ValueKind and by DateForm.
    private int _kinds;
    private int _forms;

    private long _wholeDigits;
    private long _places;
    private bool _pastInt64;
    private bool _pastDouble;
    private bool _floating;
    private bool _endless;
    private bool _needsNanos;
    private bool _pastNanos;

    public bool HasText => (_kinds & (1 << (int)ValueKind.Text)) != 0;

    [MethodImpl(Hot.Path)]
    public void Add(in Value value)
    {
        _kinds |= 1 << (int)value.Kind;
        if (value.Kind == ValueKind.Number)
        {
            AddNumber(value);
        }
        else if (value.Kind == ValueKind.DateTime)
        {
            _forms |= 1 << (int)value.DateForm;
            _needsNanos |= value.AsClock.Ticks % TimeSpan.TicksPerMicrosecond != 0;
            _pastNanos |= value.AsClock.Year is < 1678 or > 2261;
        }
        else if (value.IsText && Utf16.IndexOfHalf(value.Span) >= 0)
        {
            throw ParquetErrors.HalfPair(path);
        }
    }

    public ColumnType Choose(WriteOptions options)
    {
        _needsNanos &= !options.Microseconds;
        var (type, cause) = _kinds switch
        {
            1 << (int)ValueKind.Text => (ColumnType.Text, ""),
            1 << (int)ValueKind.Boolean => (ColumnType.Boolean, ""),
            1 << (int)ValueKind.Binary => (ColumnType.Binary, ""),
            1 << (int)ValueKind.Number => (ForNumbers(), "no Parquet type holds all its numbers exactly"),
            1 << (int)ValueKind.DateTime => (ForDates(), "no Parquet type holds all its dates and times"),
            _ => (null, "it holds values of several kinds"),
        };
        if (type is null)
            options.Warn?.Invoke($"The column '{path}' is written as text, since {cause}.");
        if (type?.Logical == LogicalType.Timestamp && _needsNanos)
            options.Warn?.Invoke(
                $"The column '{path}' is written in nanoseconds to keep all its digits, and Spark refuses that type. To cut its times to microseconds, use -Microseconds, or microseconds: true in a pipeline's output."
            );
        return type ?? ColumnType.Text;
    }

    [MethodImpl(Hot.Path)]
    private void AddNumber(in Value number)
    {
        if (
            number.TryGetCompact(out var digits, out var scale)
            && digits is > -1_000_000_000_000_000 and < 1_000_000_000_000_000
        )
        {
            var count = 0;
            for (; digits != 0; digits /= 10)
                count++;
            _wholeDigits = Math.Max(_wholeDigits, count - scale);
            _places = Math.Max(_places, scale);
            return;
        }

        if (!number.IsFinite)
        {
            _floating = _endless = true;
            return;
        }

        var (text, (_, significant, exponent)) = (number.ToText(), Numbers.Canonical(number));
        var hasExponent = text.AsSpan().ContainsAny('e', 'E');
        _floating |= hasExponent;
        _wholeDigits = Math.Max(_wholeDigits, exponent);
        _places = Math.Max(
            _places,
            hasExponent || !text.Contains('.') ? significant.Length - exponent : text.Length - text.IndexOf('.') - 1
        );
        _pastInt64 |= !number.TryGetInt64(out _);
        _pastDouble = _pastDouble || Value.Number(number.ToDouble()) != number;
    }

    private ColumnType? ForNumbers()
    {
        var precision = Math.Max(1, _wholeDigits + _places);
        var fitsDecimal = !_endless && precision <= MaxPrecision;
        return !_pastDouble && (_floating || !fitsDecimal) ? ColumnType.Double
            : !fitsDecimal ? null
            : _places == 0 && !_pastInt64 ? ColumnType.Integer
            : ColumnType.Decimal(
                precision <= ColumnType.Int64Digits ? ColumnType.Int64Digits : MaxPrecision,
                (int)_places
            );
    }

    private ColumnType? ForDates()
    {
        bool Only(DateForm form, DateForm other) => (_forms & ~((1 << (int)form) | (1 << (int)other))) == 0;
        return _forms == 1 << (int)DateForm.Date ? ColumnType.Date
            : _forms == 1 << (int)DateForm.Time ? ColumnType.Clock(LogicalType.Time, utc: false, _needsNanos)
            : _needsNanos && _pastNanos ? null
            : Only(DateForm.Local, DateForm.Date) ? ColumnType.Clock(LogicalType.Timestamp, utc: false, _needsNanos)
            : Only(DateForm.Utc, DateForm.Offset) ? ColumnType.Clock(LogicalType.Timestamp, utc: true, _needsNanos)
            : null;
    }
}
