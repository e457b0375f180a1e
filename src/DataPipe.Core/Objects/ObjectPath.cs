using System.Globalization;
using System.Text;
using DataPipe.Core.Secrets;

namespace DataPipe.Core.Objects;

/// <summary>Where a walk over a graph stands, such as <c>items[2].price</c>. Text is made only for an error.</summary>
internal sealed class ObjectPath
{
    private const int StepsShown = 24;

    private readonly List<(string? Key, int Index)> _steps = [];

    public int Count => _steps.Count;

    /// <summary>The key under which the present value stands; null for a list item or the root.</summary>
    public string? Key => _steps.Count > 0 ? _steps[^1].Key : null;

    public void Push(string key) => _steps.Add((key, 0));

    public void Push(int index) => _steps.Add((null, index));

    public void Pop() => _steps.RemoveAt(_steps.Count - 1);

    public void Clear() => _steps.Clear();

    public DataPipeException Error(string errorId, string reason, Exception? cause = null) => new(errorId, reason, cause) { Field = Count == 0 ? null : ToString() };

    public DataPipeException TooDeep(int limit, string hint = "") =>
        Error("LimitExceeded", $"The objects are nested more than {limit} levels deep, which is the limit.{hint}");

    /// <summary>The error for a value of the wrong kind. What stands under a secret's name is not quoted.</summary>
    public DataPipeException Mismatch(string expected, in Value found)
    {
        var quoted = found.Kind is ValueKind.Text or ValueKind.Number or ValueKind.Boolean or ValueKind.DateTime
            && !_steps.Exists(step => step.Key is { } key && SecretNames.Matches(key));
        return Error("TypeMismatch", $"Expected {expected}, found {(quoted ? found.Describe() : found.KindName)}.");
    }

    public override string ToString() => ToString(Count);

    /// <summary>The first steps of the path. The middle of a long one is left out.</summary>
    public string ToString(int count)
    {
        var text = new StringBuilder();
        for (var at = 0; at < count; at++)
        {
            if (count > StepsShown && at == StepsShown / 2)
            {
                text.Append("..");
                at = count - (StepsShown / 2);
            }

            if (_steps[at].Key is { } key)
                text.Append(at > 0 ? "." : "").Append(key);
            else
                text.Append(CultureInfo.InvariantCulture, $"[{_steps[at].Index}]");
        }

        return text.ToString();
    }
}
