using DataPipe.Core.Connectors.Http;
using DataPipe.Tests.Calls;

namespace DataPipe.Tests.Http;

public sealed class PagedTableTests
{
    [Theory]
    [InlineData("")]
    [InlineData("records: value, next: '@odata.nextLink'")]
    public void OData_pages_are_followed_through_empty_ones_and_failures(string lookup)
    {
        using var server = new TestServer(request =>
            request.Number switch
            {
                1 => """{"value":[1,2],"@odata.nextLink":"/t?$skiptoken=a%2Bb%3D"}""",
                2 => """{"value":[],"@odata.nextLink":"?p=3"}""",
                3 => """{"@odata.nextLink":"?p=4"}""",
                4 => new Reply(503),
                _ => """{"value":[3],"@odata.nextLink":null}""",
            }
        );
        Assert.Equal("1 2 3", Read(server, lookup));
        Assert.Equal(
            ["/t?n=2", "/t?$skiptoken=a%2Bb%3D", "/t?p=3", "/t?p=4", "/t?p=4"],
            server.Requests.Select(request => request.Target)
        );
    }

    [Theory]
    [InlineData("")]
    [InlineData("next: Link")]
    public void The_Link_header_is_followed(string lookup)
    {
        using var server = new TestServer(request =>
            request.Number == 1
                ? new Reply(200, "[1]", "Link: </9>; rel=last", "Link: </2>; rel=\"next\"")
                : new Reply(200, "[2]", "Link: </1>; rel=prev")
        );
        Assert.Equal(("1 2", "/2"), (Read(server, lookup), server.Requests[1].Target));
    }

    [Theory]
    [InlineData("</a?x=1,2;3>; REL=Next", "/a?x=1,2;3")]
    [InlineData("</a>; title=\"x; rel=next, <b>\"; rel=prev, </c>; rel=\"last next\"", "/c")]
    [InlineData("</a>; rel=\"next-archive\"", null)]
    public void The_Link_header_is_read_by_its_grammar(string header, string? next) =>
        Assert.Equal(next, LinkHeader.Next(header));

    [Fact]
    public void A_token_goes_into_the_named_query_parameter()
    {
        using var server = new TestServer(request =>
            request.Number < 3
                ? $$$"""{"rows":[{{{request.Number}}}],"meta":{"next":"t&{{{request.Number}}}"}}"""
                : """{"rows":[],"meta":{"next":""}}"""
        );
        Assert.Equal("1 2", Read(server, "records: rows, next: meta.next, cursor: after"));
        Assert.Equal("/t?n=2&after=t%262", server.Requests[2].Target);
    }

    [Fact]
    public void Credentials_follow_no_link_to_another_host()
    {
        using var other = new TestServer(_ => "[2]");
        using var server = new TestServer(_ => new Reply(200, "[1]", $"Link: <{other.Url}/2>; rel=next"));
        Assert.Equal("1 2", Read(server, "auth: { bearer: abcd }, headers: { X-Key: efgh }"));
        Assert.Equal(
            ("Bearer abcd", null, null),
            (server.Requests[0]["Authorization"], other.Requests[0]["Authorization"], other.Requests[0]["X-Key"])
        );
    }

    [Theory]
    [InlineData(200, """{"value":[2],"@odata.nextLink":"/t?n=2"}""", "page 3 of its table. Its link is that of page 1")]
    [InlineData(200, """{"value":[2],"@odata.nextLink":"file:///x"}""", "not a web address")]
    [InlineData(200, """{"error":"expired"}""", "page 2")]
    [InlineData(404, "", "answered 404")]
    [InlineData(500, "", "tried 4 times")]
    public void A_table_is_whole_or_an_error(int status, string second, string message)
    {
        using var server = new TestServer(request =>
            request.Number == 1 ? """{"value":[1],"@odata.nextLink":"/2"}""" : new Reply(status, second)
        );
        Assert.Contains(message, Assert.Throws<DataPipeException>(() => Read(server, "")).Message);
    }

    [Fact]
    public void Endless_empty_pages_end()
    {
        using var server = new TestServer(request => new Reply(200, "[]", $"Link: </{request.Number}>; rel=next"));
        Assert.Equal("LimitExceeded", Assert.Throws<DataPipeException>(() => Read(server, "")).ErrorId);
    }

    [Fact]
    public void A_wrong_path_is_named()
    {
        using var server = new TestServer(_ => """{"users":[1],"links":{"next":"/2"}}""");
        Assert.Contains(
            "Did you mean 'users'",
            Assert.Throws<DataPipeException>(() => Read(server, "records: user")).Message
        );
        using var run = new TestRun { Api = server.Url };
        Assert.Single(
            PagedTable
                .Compile(TestRun.Settings("url: '{param:api}', records: users, next: link.next"), warnsOfMore: true)
                .Read(run.Context)
        );
        Assert.Contains("next: 'links.next'", Assert.Single(run.Warnings));
    }

    private static string Read(TestServer server, string lookup)
    {
        using var run = new TestRun { Api = server.Url };
        return string.Join(
            ' ',
            PagedTable
                .Compile(TestRun.Settings($"url: '{{param:api}}/t?n=2', retryDelay: 1ms, {lookup}"), warnsOfMore: true)
                .Read(run.Context)
        );
    }
}
