using System.Globalization;
using System.Text;

namespace DataPipe.Core.Formats;

/// <summary>Where a writer is inside a value. The path is spelled out only when something goes wrong.</summary>
internal sealed class PathTrail(CancellationToken cancellation)
{
    private readonly List<(string? Key, long Index)> _steps = [];

    public Step Enter(string key) => Enter(key, 0);

    public Step Enter(long index) => Enter(null, index);

    public DataPipeException CannotHold(string reason) => new("UnsupportedValue", reason) { Field = ToString() };

    /// <summary>A scalar's text. Half of a surrogate pair has no form in UTF-8, and would be written as another character.</summary>
    public string TextOf(in Value scalar)
    {
        if (scalar.Kind == ValueKind.Opaque)
            throw CannotHold("This object is not data, so it cannot be written.");
        var text = scalar.ToText();
        for (var rest = text.AsSpan(); rest.IndexOfAnyInRange('\uD800', '\uDFFF') is >= 0 and var at; rest = rest[(at + 2)..])
        {
            if (at + 1 == rest.Length || !char.IsSurrogatePair(rest[at], rest[at + 1]))
                throw CannotHold($"The text holds U+{(int)rest[at]:X4}, which is half of a character. It was probably cut in the wrong place.");
        }

        return text;
    }

    /// <summary>The path, such as <c>items[2].price</c>.</summary>
    public override string ToString()
    {
        var path = new StringBuilder();
        foreach (var (key, index) in _steps)
            _ = key is null ? path.Append(CultureInfo.InvariantCulture, $"[{index}]") : path.Append(path.Length > 0 ? "." : "").Append(key);
        return path.ToString();
    }

    private Step Enter(string? key, long index)
    {
        cancellation.ThrowIfCancellationRequested();
        _steps.Add((key, index));
        return new Step(this);
    }

    /// <summary>One step down, until it is disposed.</summary>
    public readonly struct Step(PathTrail trail) : IDisposable
    {
        public void Dispose() => trail._steps.RemoveAt(trail._steps.Count - 1);
    }
}
