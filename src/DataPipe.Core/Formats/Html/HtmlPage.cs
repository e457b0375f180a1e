using AngleSharp.Dom;
using AngleSharp.Html.Parser;
using AngleSharp.Text;
using DataPipe.Core.Formats.Text;

namespace DataPipe.Core.Formats.Html;

/// <summary>An HTML page, parsed as a browser would but with nothing fetched or run, and the tables in it.</summary>
internal sealed class HtmlPage
{
    private const int MaxBytes = 64 << 20;
    private const int ElementsBetweenChecks = 64;

    private readonly Dictionary<IElement, int> _rowLines = [];
    private readonly CancellationToken _cancellation;
    private readonly int _maxElements;
    private IElement? _lastElement;
    private int _elements;

    private HtmlPage(string html, CancellationToken cancellation)
    {
        _cancellation = cancellation;
        // A parser opens tags such as <b> again in each later paragraph until they are closed, so a small page can give millions.
        _maxElements = html.Length + 1000;
        var document = new HtmlParser(new HtmlParserOptions { OnCreated = Created }).ParseDocument(html);
        Tables = [.. document.GetElementsByTagName("table").Select(table => new HtmlTable(table, _rowLines))];
    }

    /// <summary>In the order in which they open, those inside others too.</summary>
    public IReadOnlyList<HtmlTable> Tables { get; }

    public static HtmlPage Read(ReadRequest request)
    {
        var content = new ByteBuffer();
        while (request.Stream.Read(content.GetSpan(1 << 16)) is > 0 and var count)
        {
            content.Advance(count);
            if (content.Length > MaxBytes)
                throw FormatLimits.TooLarge("The page", MaxBytes);
        }
        var options = request.Options with
        {
            Encoding = request.Options.Encoding ?? DeclaredEncoding.OfHtml(content.Written),
        };
        using var bytes = new MemoryStream(content.Written.ToArray());
        return new HtmlPage(TextInput.ReadAll(new ReadRequest(bytes, options, request.Info)), options.Cancellation);
    }

    // The library searches its open elements for each tag, and flattens what is past 512 levels, so depth is refused early.
    private void Created(IElement element, TextPosition position)
    {
        if (element.LocalName == "tr")
            _rowLines[element] = position.Line;
        if (++_elements % ElementsBetweenChecks == 0)
        {
            _cancellation.ThrowIfCancellationRequested();
            if (_elements > _maxElements || _lastElement?.GetAncestors().Skip(Limits.MaxDepth).Any() == true)
                throw new DataPipeException(
                    "LimitExceeded",
                    $"The page's elements are nested more than {Limits.MaxDepth} levels deep, which is the limit, or too many are never closed."
                )
                {
                    Line = position.Line,
                };
        }
        _lastElement = element;
    }
}
