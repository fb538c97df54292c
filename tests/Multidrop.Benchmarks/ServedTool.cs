using System.Diagnostics;

namespace Multidrop.Benchmarks;

/// <summary><c>multidrop run</c> with its HTTP API on a free port, and a client whose token may operate.</summary>
internal sealed class ServedTool(Process process, DirectoryInfo folder, Uri url) : IAsyncDisposable
{
    private const string Section =
        "multidrop.http { listen = 0, streams = 64, writes = on, tokens.bench { secret = bench, role = operate } }";

    public HttpClient Client { get; } = new(new SocketsHttpHandler { UseProxy = false, MaxResponseDrainSize = 0 })
    {
        BaseAddress = url,
        DefaultRequestHeaders = { Authorization = new("Bearer", "bench") },
    };

    public TimeSpan ProcessorTime
    {
        get
        {
            process.Refresh();
            return process.TotalProcessorTime;
        }
    }

    public static async Task<ServedTool> StartAsync(string plant)
    {
        var folder = Directory.CreateTempSubdirectory();
        var file = Path.Combine(folder.FullName, "plant.hocon");
        await File.WriteAllLinesAsync(file, [Section, plant]);
        var start = new ProcessStartInfo("dotnet", [Programs.Tool, "run", file, "--changes", "--no-socket"])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        var process = Process.Start(start) ?? throw new InvalidOperationException("The tool did not start.");
        var url = new TaskCompletionSource<Uri>(TaskCreationOptions.RunContinuationsAsynchronously);
        process.ErrorDataReceived += (_, line) =>
        {
            if (line.Data is null)
                url.TrySetException(new InvalidOperationException($"The tool has ended. Try 'multidrop check {file}'."));
            else if (line.Data.Contains("The HTTP API", StringComparison.Ordinal))
                url.TrySetResult(new(line.Data.Split(' ')[^1]));
        };
        process.BeginErrorReadLine();
        process.BeginOutputReadLine();
        var tool = new ServedTool(process, folder, await url.Task);
        while ((await tool.Client.GetStringAsync("api/v1/devices?state=starting&limit=1"))
            .Contains("starting", StringComparison.Ordinal))
        {
            await Task.Delay(TimeSpan.FromSeconds(1));
        }

        return tool;
    }

    public async ValueTask DisposeAsync()
    {
        Client.Dispose();
        process.Kill();
        await process.WaitForExitAsync();
        process.Dispose();
        folder.Delete(recursive: true);
    }
}
