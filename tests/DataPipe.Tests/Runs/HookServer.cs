using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace DataPipe.Tests.Runs;

/// <summary>A webhook on loopback that answers with the given statuses in turn, and after the last says nothing.</summary>
internal sealed class HookServer : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource _end = new();

    public HookServer(params int[] statuses)
    {
        _listener.Start();
        Url = $"http://{_listener.LocalEndpoint}";
        _ = Task.Run(() => ServeAsync(statuses));
    }

    public string Url { get; }

    public ConcurrentQueue<(string Head, string Body)> Requests { get; } = new();

    public void Dispose()
    {
        _end.Cancel();
        _listener.Dispose();
    }

    private async Task ServeAsync(int[] statuses)
    {
        foreach (var status in statuses)
        {
            using var client = await _listener.AcceptTcpClientAsync(_end.Token);
            using var reader = new StreamReader(client.GetStream(), Encoding.Latin1);
            List<string> head = [];
            while (await reader.ReadLineAsync() is { Length: > 0 } line)
                head.Add(line);
            var body = new char[int.Parse(head.Single(line => line.StartsWith("Content-Length:", StringComparison.Ordinal))[15..], provider: null)];
            await reader.ReadBlockAsync(body);
            Requests.Enqueue((string.Join('\n', head), new string(body)));
            await client.GetStream().WriteAsync(Encoding.ASCII.GetBytes($"HTTP/1.1 {status} X\r\nLocation: {Url}/moved\r\nContent-Length: 0\r\nConnection: close\r\n\r\n"));
        }
    }
}
