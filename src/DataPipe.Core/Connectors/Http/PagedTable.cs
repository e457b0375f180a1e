using DataPipe.Core.Calls;
using DataPipe.Core.Formats;
using DataPipe.Core.Settings;

namespace DataPipe.Core.Connectors.Http;

/// <summary>A table that has a <c>url</c>.</summary>
internal sealed class PagedTable : RemoteTable
{
    public const int MaxPages = 100_000;

    private readonly RequestSettings _request;
    private readonly Paging _paging;
    private readonly bool _warnsOfMore;

    private PagedTable(RequestSettings request, Paging paging, bool warnsOfMore)
    {
        _request = request;
        _paging = paging;
        _warnsOfMore = warnsOfMore;
    }

    /// <summary>The keys that a table takes for this, <c>url</c> first.</summary>
    public static IReadOnlyList<OptionDescriptor> Keys { get; } =
    [
        new("url", OptionType.Text, "The address of the table, or of its first page."),
        .. Paging.Keys,
        .. RequestSettings.Keys,
    ];

    public override IReadOnlyList<string> Parameters => _request.Parameters;

    /// <summary>Reads those keys among a table's others. Null if one has a mistake, which goes to the setting.</summary>
    /// <param name="warnsOfMore">Makes it a warning, and no error, when the last answer shows that there are more rows.</param>
    public static PagedTable? Compile(Setting table, bool warnsOfMore)
    {
        var errors = table.CountErrors();
        var request = RequestSettings.Compile(table, withFields: false);
        var paging = Paging.Compile(table, request?.Body);
        return request is null || table.CountErrors() > errors ? null : new PagedTable(request, paging, warnsOfMore);
    }

    public override RecordReader Open(SourceContext context) => new ValueReader(Read(context));

    /// <summary>The rows of all pages, in order, borrowing no text.</summary>
    /// <exception cref="DataPipeException">A page cannot be had. Part of a table would give wrong answers in silence.</exception>
    public IEnumerable<Value> Read(SourceContext context)
    {
        var plan = new RequestPlan(_request, context.Environment);
        var reader = new AnswerReader(_request, context);
        using var channel = new HttpChannel(_request, context);
        var walk = new PageWalk(_paging, plan.Build(pieces: [])!, MaxPages);
        while (walk.Request is { } request)
        {
            IReadOnlyList<Value> rows;
            try
            {
                var reply = Fetch(channel, request, context);
                rows = walk.Take(reply, reader.ReadChecked(reply));
            }
            catch (DataPipeException error) when (error.ErrorId != "AccessDenied")
            {
                throw Failure(error.ErrorId, $"cannot read page {walk.Number} of its table. {error.Reason}");
            }

            if (walk.SignOfMore is { } sign)
            {
                var partial = Failure("IncompleteTable", $"read only part of its table, it seems. {sign}");
                if (!_warnsOfMore)
                    throw partial;
                context.Warn?.Invoke(partial.Reason);
            }

            foreach (var row in rows)
                yield return row;
        }

        DataPipeException Failure(string errorId, string reason) =>
            _request.Url.Template.Error(errorId, context.Environment.Secrets.Redact($"{channel.Line.Owner} {reason}"));
    }

    private HttpReply Fetch(HttpChannel channel, HttpRequest request, SourceContext context)
    {
        var attempt = channel
            .SendAsync(request, meter: null, context.Environment.Cancellation)
            .AsTask()
            .GetAwaiter()
            .GetResult();
        return attempt.Result is { IsSuccess: true } reply
            ? reply
            : throw new DataPipeException(
                "RequestFailed",
                attempt.Error ?? attempt.Result!.Describe(_request.Name, context.Environment.Secrets)
            );
    }
}
