using DataPipe.Core.Calls;
using DataPipe.Core.Formats.Json;
using DataPipe.Core.Secrets;

namespace DataPipe.Core.Connectors.Http;

/// <summary>A request output during one run.</summary>
internal sealed class RequestSession : ChangeSession
{
    private readonly RequestTarget _target;
    private readonly SourceContext _context;
    private readonly RequestPlan _plan;
    private readonly FieldPath[] _urlFields;
    private readonly AnswerReader _reader;
    private readonly ServiceLine _line;

    public RequestSession(RequestTarget target, SourceContext context)
    {
        _target = target;
        _context = context;
        _plan = new RequestPlan(target.Request, context.Environment);
        _urlFields = [.. target.Request.Url.Template.Fields.Select(name => new FieldPath(name))];
        _reader = new AnswerReader(target.Request, context);
        if (_reader.NeedsCallerThread)
            throw target.Request.Url.Template.Error(
                "InvalidSetting",
                "An output's answers cannot be read by a registered script. Write format: text."
            );
        _line = new ServiceLine(target.Request, context, $"Output '{context.Step}'");
    }

    public override string Description => _context.Environment.Secrets.Redact(_target.Request.Name);

    public override ChangeCounts Preview(PlannedChanges changes, ChangeObserver observer)
    {
        long sendable = 0;
        long refused = 0;
        foreach (var batch in changes.Read())
        {
            foreach (var record in batch.Rows)
            {
                try
                {
                    Build(record);
                }
                catch (DataPipeException error)
                {
                    observer.Refused(record.Line, error.Field, RequestOutcome.Rule, error.Reason);
                    refused++;
                    continue;
                }

                sendable++;
                if (observer.WantsPlan)
                    ShowPlanned(record, observer);
            }

            observer.Progress(sendable + refused);
        }

        return new ChangeCounts { Written = sendable, Failed = refused };
    }

    public override ChangeCounts Apply(PlannedChanges changes, IChangeLog log, ChangeObserver observer)
    {
        var requests = new RequestLog(log, changes.Count);
        var sender = new RequestSender(_target, _line, _reader, requests, _context.Environment);
        using var dispatcher = new RequestDispatcher(_target, sender, requests, observer, _context);
        return dispatcher.Run(() =>
        {
            foreach (var batch in changes.Read())
            {
                foreach (var record in batch.Rows)
                {
                    if (!requests.HasOutcome(record.Line))
                        Dispatch(record, changes.Id, requests, dispatcher);
                }
            }
        });
    }

    public override void Dispose()
    {
        _line.Dispose();
        base.Dispose();
    }

    private static string ShownUrl(HttpRequest request) =>
        request.Url.OriginalString.Split('?', 2) is [var path, var query]
            ? $"{path}?{MaskPairs(query)}"
            : request.Url.OriginalString;

    private static Value ShownBody(HttpRequest request, BodyKind? kind) =>
        kind switch
        {
            // As a map, so that what stands under a name such as 'password' is masked.
            BodyKind.Json => JsonFormat.Parse(request.Body!),
            BodyKind.Form => MaskPairs(request.Body!),
            _ => request.Body,
        };

    /// <summary>A query or form with a mask for each value that is named like a secret.</summary>
    private static string MaskPairs(string pairs)
    {
        var masked = pairs
            .Split('&')
            .Select(pair =>
                pair.Split('=', 2) is [var name, _] && SecretNames.Matches(name) ? $"{name}={Redactor.Mask}" : pair
            );
        return string.Join('&', masked);
    }

    // A UUID, which is what services ask for. It is of version 8, the one for hashes of one's own (RFC 9562).
    private static string IdempotencyKey(string changesId, long number)
    {
        var bytes = Call.BytesOf(Call.KeyOf(changesId, number));
        bytes[6] = (byte)((bytes[6] & 0x0F) | 0x80);
        bytes[8] = (byte)((bytes[8] & 0x3F) | 0x80);
        return new Guid(bytes, bigEndian: true).ToString();
    }

    /// <exception cref="DataPipeException">One of the record's values cannot stand in the request.</exception>
    private HttpRequest Build(Row record)
    {
        // Left out of a query, it would make a request about all records.
        if (Array.Find(_urlFields, field => field.Get(record).IsBlank) is { } blank)
            throw new DataPipeException("UnsafeValue", "The value is blank, and the URL needs it.")
            {
                Field = blank.Name,
            };
        return _plan.Build(_plan.Read(record)) ?? throw new DataPipeException("UnsafeValue", UrlTemplate.TooLong);
    }

    private void ShowPlanned(Row record, ChangeObserver observer)
    {
        var request = _plan.Build(_plan.ReadMasked(record)) ?? Build(record);
        var secrets = _context.Environment.Secrets;
        var body = secrets.Redact(ShownBody(request, _target.Request.Body?.Kind));
        observer.Planned(record.Line, request.Method, secrets.Redact(ShownUrl(request)), default, body);
    }

    private void Dispatch(Row record, string changesId, RequestLog log, RequestDispatcher dispatcher)
    {
        HttpRequest request;
        try
        {
            request = Build(record);
        }
        catch (DataPipeException error)
        {
            dispatcher.Report(
                new RequestOutcome(record.Line, RequestResult.Failed, error.Reason) { Field = error.Field }
            );
            return;
        }

        var mayHaveArrived = log.MayHaveArrived(record.Line);
        if (mayHaveArrived && !_target.IsRepeatable)
        {
            dispatcher.Report(RequestOutcome.InDoubt(record.Line, $"The run ended while {Description} was under way."));
            return;
        }

        if (_target.IdempotencyHeader is { } header)
            request = request with { Headers = [.. request.Headers, (header, IdempotencyKey(changesId, record.Line))] };
        dispatcher.Send(new RecordRequest(record.Line, request, _plan.SecretsOf(record), mayHaveArrived));
    }
}
