using DataPipe.Core.Hosting;

namespace DataPipe.Core.Expressions;

/// <summary>
/// The root of an expression that reads a secret. While it runs, errors show no computed value: the redactor
/// knows a secret whole, but not cut, changed in case or built into other text.
/// </summary>
internal sealed class SecretNode(Node body) : Node
{
    [ThreadStatic]
    private static bool _running;

    public static bool IsRunning => _running;

    public override string? Field => body.Field;

    protected override bool MayBeSecret => true;

    public override Value Evaluate(Scope scope)
    {
        _running = true;
        try
        {
            return body.Evaluate(scope);
        }
        finally
        {
            _running = false;
        }
    }
}
