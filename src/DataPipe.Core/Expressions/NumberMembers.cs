namespace DataPipe.Core.Expressions;

internal static class NumberMembers
{
    public static Member[] Create() =>
        [
            new(Receiver.Number, "ToNumber()", call => call.Target),
            new(Receiver.Number, "Round(places?)", call =>
                Arithmetic.Round(call.Target, call.Has(0) ? call.Integer(0, max: 28) : 0, call.Owner, call.Scope)
            ),
            new(Receiver.Number, "Floor()", call => decimal.Floor(call.Number)),
            new(Receiver.Number, "Ceiling()", call => decimal.Ceiling(call.Number)),
            new(Receiver.Number, "Truncate()", call => decimal.Truncate(call.Number)),
            new(Receiver.Number, "Abs()", call => Math.Abs(call.Number)),
            new(Receiver.Number, "Pow(exponent)", Power),
        ];

    private static Value Power(Invocation call)
    {
        var exponent = call.Integer(0, -10_000, 10_000);
        var result = 1m;
        var factor = call.Number;
        if (factor == 0 && exponent < 0)
            throw call.Owner.Fail("Cannot divide by zero.");
        try
        {
            for (var rest = Math.Abs(exponent); rest > 0; rest >>= 1)
            {
                if ((rest & 1) != 0)
                    result *= factor;
                if (rest > 1)
                    factor *= factor;
            }

            return exponent < 0 ? 1 / result : result;
        }
        catch (ArithmeticException)
        {
            throw Arithmetic.Overflow(call.Owner);
        }
    }
}
