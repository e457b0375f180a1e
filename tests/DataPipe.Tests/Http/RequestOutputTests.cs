using System.Net;
using System.Net.Sockets;
using DataPipe.Core.Connectors.Http;
using DataPipe.Core.Formats.Json;
using DataPipe.Tests.Calls;
using static DataPipe.Tests.Http.TestOutput;

namespace DataPipe.Tests.Http;

public sealed class RequestOutputTests
{
    private const string Post = "url: '{param:api}/users', body: { id: '{id}' }";
    private const string ById = "url: '{param:api}/users/{id}'";
    private const string OAuth =
        "auth: { oauth2: { tokenUrl: '{param:api}/token', clientId: app, clientSecret: hush } }";

    [Fact]
    public void Equal_requests_are_all_sent_and_those_to_one_URL_in_order()
    {
        using var server = new TestServer(request => new Reply(200) { DelayMilliseconds = request.Number % 3 * 5 });
        Value[] records =
        [
            .. Enumerable
                .Range(0, 60)
                .Select(n => (Value)ValueMap.Of(("id", (long)n % 5), ("v", n / 5 % 2 == 0 ? "A" : "B"))),
        ];
        var output = new TestOutput(server.Url, ById + ", method: PATCH, body: '{v}', contentType: text", records);
        Assert.Equal((60, 0, 0), output.Apply());
        Assert.All(server.Requests.GroupBy(request => request.Target), url =>
            Assert.Equal("ABABABABABAB", string.Concat(url.Select(request => request.Body)))
        );
        Assert.InRange(server.MostAtOnce, 1, 5);
    }

    [Fact]
    public void A_preview_sends_nothing_and_counts_as_the_apply_does()
    {
        using var server = new TestServer();
        var records = Records("[{ id: 1, dept: '' }, { id: ' ', dept: x }, { dept: x }, { id: '..', dept: x }]");
        var output = new TestOutput(server.Url, "url: '{param:api}/u/{id}?id={id}', body: { d: '{dept}' }", records);
        Assert.Equal((1, 3, 0), output.Preview());
        Assert.Equal((1, "POST", $"{server.Url}/u/1?id=1", """{"d":""}"""), Assert.Single(output.Plan));
        Assert.Empty(server.Requests);
        Assert.Equal((1, 3, 0), output.Apply());
        Assert.Equal("""{"d":""}""", Assert.Single(server.Requests).Body);
        Assert.Equal([(2, "id"), (3, "id"), (4, "id")], output.Rejects.Select(reject => (reject.Number, reject.Field)));
    }

    [Theory]
    [InlineData("a\"b", "a%22b")]
    [InlineData("../x", "..%2Fx")]
    [InlineData("'; drop table t", "%27%3B%20drop%20table%20t")]
    public void A_value_stays_a_value(string value, string inUrl)
    {
        using var server = new TestServer();
        new TestOutput(server.Url, ById + ", body: { id: '{id}' }", ValueMap.Of(("id", value))).Apply();
        Assert.Equal(
            ($"/users/{inUrl}", value),
            (server.Requests[0].Target, JsonFormat.Parse(server.Requests[0].Body).AsMap["id"].AsString)
        );
    }

    // The status is that of the first answer, or 0 for hanging up; all later ones are 200.
    [Theory]
    [InlineData("method: POST", 201, "written", 1)]
    [InlineData("method: POST", 202, "written", 1)]
    [InlineData("method: POST", 429, "written", 2)]
    [InlineData("method: POST", 0, "unknown", 1)]
    [InlineData("method: POST", 408, "unknown", 1)]
    [InlineData("method: PATCH", 503, "unknown", 1)]
    [InlineData("method: POST", 400, "http", 1)]
    [InlineData("method: POST", 403, "http", 1)]
    [InlineData("method: POST", 307, "http", 1)]
    [InlineData("method: DELETE", 404, "http", 1)]
    [InlineData("method: POST, ok: [2xx, 409]", 409, "written", 1)]
    [InlineData("method: POST, ok: 201", 200, "http", 1)]
    [InlineData("method: POST, failWhen: $_.ok -eq $false", 200, "http", 1)]
    [InlineData("method: PUT", 0, "written", 2)]
    [InlineData("method: DELETE", 500, "written", 2)]
    [InlineData("method: POST, idempotencyHeader: Idempotency-Key", 500, "written", 2)]
    public void A_request_is_repeated_only_where_that_is_harmless(string http, int status, string outcome, int requests)
    {
        using var server = new TestServer(request =>
            request.Number > 1 ? new Reply(200)
            : status == 0 ? null
            : new Reply(status, """{"ok":false}""", "Location: /elsewhere")
        );
        var output = new TestOutput(server.Url, $"{ById}, {http}", Records(1));

        // The second time, all comes from the log.
        for (var attempt = 0; attempt < 2; attempt++)
        {
            output.Apply();
            Assert.Equal(
                (outcome, requests),
                (output.Rejects.SingleOrDefault().Rule ?? "written", server.Requests.Length)
            );
        }
    }

    [Theory]
    [InlineData("DELETE", 503, 404, 1, 0, 0)]
    [InlineData("DELETE", 429, 404, 0, 1, 0)]
    [InlineData("PUT", 503, 404, 0, 1, 0)]
    [InlineData("PUT", 503, 412, 0, 0, 1)]
    [InlineData("PUT", 503, 503, 0, 0, 1)]
    [InlineData("POST", 429, 429, 0, 1, 0)]
    public void The_answer_to_a_repeat_is_read_with_the_first_try_in_mind(
        string method,
        int first,
        int later,
        long written,
        long failed,
        long unknown
    )
    {
        using var server = new TestServer(request => new Reply(request.Number == 1 ? first : later));
        Assert.Equal(
            (written, failed, unknown),
            new TestOutput(server.Url, $"{ById}, method: {method}", Records(1)).Apply()
        );
    }

    [Fact]
    public void A_success_whose_answer_is_too_large_is_a_success()
    {
        using var server = new TestServer(_ => new string('1', 2000));
        Assert.Equal((1, 0, 0), new TestOutput(server.Url, Post + ", maxSize: 1KB", Records(1)).Apply());
    }

    [Fact]
    public void After_a_crash_at_any_entry_of_the_log_no_POST_is_sent_twice()
    {
        for (var entries = 0; entries <= 8; entries++)
        {
            using var server = new TestServer(request => request.Body);
            var output = new TestOutput(server.Url, Post, Records(4));
            output.Apply();
            output.CutLog(entries);
            var noted = (entries + 1) / 2;
            Assert.Equal((4 - (entries % 2), 0, entries % 2), output.Apply());
            Assert.Equal(
                server.Requests[noted..4].Select(request => request.Body),
                server.Requests[4..].Select(request => request.Body)
            );
            Assert.Equal(
                [1, 2, 3, 4],
                output
                    .Receipts.Select(receipt => receipt.Number)
                    .Concat(output.Rejects.Select(reject => reject.Number))
                    .Order()
            );
            Assert.All(output.Receipts, receipt => Assert.Equal($$"""{"id":"k{{receipt.Number}}"}""", receipt.Answer));
        }
    }

    [Fact]
    public void A_request_is_in_the_log_before_it_arrives()
    {
        TestOutput output = null;
        List<int> noted = [];
        using var server = new TestServer(_ =>
        {
            noted.Add(output.Log.Count(entry => entry.AsList[0] == "sending"));
            return "{}";
        });
        output = new TestOutput(server.Url, Post, Records(3));
        output.Apply();
        Assert.Equal([1, 2, 3], noted);
    }

    [Fact]
    public void An_idempotency_key_is_the_same_on_resume_and_for_no_other_request()
    {
        const string http = Post + ", idempotencyHeader: Idempotency-Key";
        using var server = new TestServer();
        var output = new TestOutput(server.Url, http, Records(2));
        output.Apply();
        output.CutLog(3);
        Assert.Equal((2, 0, 0), output.Apply());
        new TestOutput(server.Url, http, Records(1)) { Id = "run-2/out" }.Apply();
        Guid[] keys = [.. server.Requests.Select(request => Guid.Parse(request["Idempotency-Key"]))];
        Assert.Equal((4, 3, keys[1]), (keys.Length, keys.Distinct().Count(), keys[2]));
    }

    [Fact]
    public void Ten_failures_in_a_row_stop_the_apply_and_a_resume_goes_on_after_them()
    {
        using var server = new TestServer(request => new Reply(request.Number <= 10 ? 400 : 200));
        var output = new TestOutput(server.Url, ById + ", method: PATCH", Records(30));
        Assert.Contains("10 failures in a row", Assert.Throws<DataPipeException>(() => output.Apply()).Message);
        Assert.Equal((10, 10), (server.Requests.Length, output.Rejects.Count));
        Assert.Equal((20, 10, 0), output.Apply());
        Assert.Equal(30, server.Requests.DistinctBy(request => request.Target).Count());
        Assert.Equal(30, server.Requests.Length);
    }

    [Fact]
    public void Requests_that_a_stopped_apply_could_not_deliver_are_sent_on_resume()
    {
        var throttles = true;
        using var server = new TestServer(_ => new Reply(throttles ? 429 : 201));
        var output = new TestOutput(server.Url, Post + ", retries: 0", Records(12));
        Assert.Throws<DataPipeException>(() => output.Apply());
        throttles = false;
        Assert.Equal((12, 0, 0), output.Apply());
        Assert.Equal(
            Enumerable.Range(1, 12).Select(n => $$"""{"id":"k{{n}}"}"""),
            server.Requests[10..].Select(request => request.Body)
        );
    }

    [Fact]
    public void A_failed_request_is_not_sent_after_a_later_one_to_its_URL()
    {
        using var server = new TestServer(request => new Reply(
            request.Number switch
            {
                1 => 429,
                3 => 401,
                _ => 200,
            }
        ));
        var output = new TestOutput(server.Url, Post + ", retries: 0", Records(3));
        Assert.Throws<DataPipeException>(() => output.Apply());
        Assert.Equal((2, 1, 0), output.Apply());
        Assert.Contains("k3", Assert.Single(server.Requests[3..]).Body);
    }

    [Fact]
    public void A_request_that_never_connected_has_failed_for_sure()
    {
        // Bound but not listening, so the port is this test's own and refuses.
        using var closed = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        closed.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        var output = new TestOutput($"http://{closed.LocalEndPoint}", Post + ", retries: 1", Records(1));
        Assert.Equal((0, 1, 0), output.Apply());
        Assert.Matches("could not connect.*tried 2 times", output.Rejects[0].Message);
    }

    [Fact]
    public void A_401_renews_the_token_once_and_then_stops_the_apply()
    {
        var refuses = true;
        using var server = new TestServer(request =>
            request.Target == "/token"
                ? $$"""{"access_token":"token-{{request.Number}}"}"""
                : new Reply(refuses ? 401 : 201)
        );
        var output = new TestOutput(server.Url, $"{Post}, {OAuth}", Records(5));
        Assert.Equal("AccessDenied", Assert.Throws<DataPipeException>(() => output.Apply()).ErrorId);
        Assert.Equal(["/token", "/users", "/token", "/users"], server.Requests.Select(request => request.Target));
        refuses = false;
        Assert.Equal((5, 0, 0), output.Apply());
    }

    [Fact]
    public void A_pause_too_long_to_wait_stops_the_apply()
    {
        using var server = new TestServer(request =>
            request.Number == 2 ? new Reply(429, "", "Retry-After: 3600") : "{}"
        );
        var output = new TestOutput(server.Url, Post, Records(3));
        Assert.Contains("pause of 3600 s", Assert.Throws<DataPipeException>(() => output.Apply()).Message);
        Assert.Equal((3, 0, 0), output.Apply());
    }

    [Fact]
    public void A_stop_by_the_user_lets_the_request_under_way_end()
    {
        using var stop = new CancellationTokenSource();
        using var server = new TestServer(request =>
        {
            if (request.Number == 2)
                stop.Cancel();
            return new Reply(201) { DelayMilliseconds = request.Number == 2 ? 250 : 0 };
        });
        var output = new TestOutput(server.Url, Post, Records(5)) { Cancellation = stop.Token };
        Assert.Throws<OperationCanceledException>(() => output.Apply());
        Assert.Equal((2, 2), (server.Requests.Length, output.Receipts.Count));
        output.Cancellation = default;
        Assert.Equal((5, 0, 0), output.Apply());
        Assert.Equal(5, server.Requests.Length);
    }

    [Fact]
    public void Nothing_is_sent_when_the_log_cannot_be_written()
    {
        using var server = new TestServer();
        var output = new TestOutput(server.Url, Post, Records(3))
        {
            OnAppend = _ => throw new DataPipeException("CannotWrite", "Full."),
        };
        Assert.Equal("CannotWrite", Assert.Throws<DataPipeException>(() => output.Apply()).ErrorId);
        Assert.Empty(server.Requests);
    }

    [Theory]
    [InlineData("body: { first: '{password}', secret: '{id}' }")]
    [InlineData("body: { first: '{password}', secret: '{id}' }, contentType: form")]
    [InlineData("body: '<u>{password}</u>'")]
    public void No_secret_is_in_the_plan_the_log_or_a_receipt(string body)
    {
        using var server = new TestServer(request => new Reply(
            request.Number == 1 ? 200 : 400,
            JsonFormat.ToText(ValueMap.Of(("echo", $"{request.Target} {request["Authorization"]}")))
        ));
        var records = Records("[{ id: pin-1, password: hush-one }, { id: pin-2, password: hush-two }]");
        var http = $"url: '{{param:api}}/u?k={{env:KEY}}&p={{password}}', auth: {{ bearer: hush-token }}, {body}";
        var output = new TestOutput(server.Url, http, records);
        output.Preview();
        Assert.Equal((1, 1, 0), output.Apply());
        var shown =
            string.Concat(output.Plan)
            + string.Concat(output.Rejects)
            + string.Concat(output.Receipts)
            + JsonFormat.ToText(Value.List(output.Log));
        Assert.Contains("hush-two", server.Requests[1].Body);
        Assert.Contains("echo", shown);
        Assert.DoesNotMatch("hush|pin-", shown);
    }

    [Theory]
    [InlineData("url: '{param:api}', body: '<u>{env:KEY}</u>'")]
    [InlineData("url: \"{param:api}/u?$filter=key eq '{env:KEY}'\"")]
    [InlineData("url: '{param:api}/u?a=1&api_key=hush'")]
    public void A_secret_is_masked_in_the_plan_however_its_place_spells_it(string http)
    {
        using var server = new TestServer();
        var output = new TestOutput(server.Url, $"method: POST, {http}", Records(1)) { Key = "hush'&é\n<" };
        output.Preview();
        Assert.Matches(@"^(?!.*hush).*\*{5}", Assert.Single(output.Plan).ToString());
    }

    [Theory]
    [InlineData("ok: [2xx, 99]", "Expected a status")]
    [InlineData("ok: []", "at least one")]
    [InlineData("idempotencyHeader: 'a b'", "name of a header")]
    [InlineData("idempotencyHeader: Key, headers: { key: a }", "under 'headers' too")]
    [InlineData("batch: { size: 5 }", "one request for each record")]
    [InlineData("records: value", "no effect on an output")]
    public void A_setting_that_cannot_work_is_named(string http, string message)
    {
        var setting = TestRun.Settings($"{Post}, {http}");
        RequestTarget.Compile(setting);
        Assert.Contains(message, Assert.Single(setting.Findings).Message);
    }
}
