using System.Buffers.Binary;
using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using Multidrop.History;

namespace Multidrop.Benchmarks;

/// <summary>What recording costs. Every tag drifts by a tenth or two with each poll.</summary>
internal static class HistoryParts
{
    private const int TagsOfDevice = 100;

    private static readonly TimeSpan Measured = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan CommitEvery = TimeSpan.FromMilliseconds(500);

    /// <summary>The last says nothing of a small plant, whose half minute is less than the empty tables.</summary>
    private static readonly string[] Columns =
        ["cores", "peak MB", "changes recorded a second", "bytes written for each", "bytes on disk for each"];

    private static long changes;

    public static async Task RecordingAsync()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        _ = ServeAsync(listener);
        foreach (var (devices, every) in new[] { (100, 100), (1, 1000) })
        {
            Rival Row(string name, string mode) => new(name, () => Programs.NumbersAsync(
                Environment.ProcessPath!, "history-worker", mode, ((IPEndPoint)listener.LocalEndpoint).Port, devices, every));

            await Rounds.RunAsync(
                $"{devices * TagsOfDevice:N0} tags that change every {every} ms",
                devices > 1 ? Columns : Columns[..^1],
                [Row("Polling alone", "none"), Row("With the history", "history"), Row("With a row for each sample", "plain")],
                most: 3);
        }
    }

    /// <summary>The arguments are what to record with, the port, the number of devices and their period.</summary>
    public static async Task<double[]> WorkAsync(string[] args)
    {
        int Number(int index) => int.Parse(args[index], CultureInfo.InvariantCulture);
        var folder = Directory.CreateTempSubdirectory("multidrop-");
        var path = Path.Combine(folder.FullName, "history.db");
        var builder = new PlantBuilder();
        Workers.Add(builder,
            Enumerable.Range(0, Number(2)).Select(link => Link(link, Number(1), TimeSpan.FromMilliseconds(Number(3)))));
        if (args[0] == "history")
            builder.AddHistory(new Dictionary<string, string> { ["path"] = path });
        await using var host = builder.Build();
        var inserting = args[0] == "plain" ? InsertAsync(host.Plant, path) : Task.CompletedTask;
        await host.StartAsync();
        await Task.Delay(Workers.WarmUp);

        var (from, cpu) = (DateTimeOffset.UtcNow, Environment.CpuUsage.TotalTime);
        var (written, inserted) = (BytesWritten(), Interlocked.Read(ref changes));
        await Task.Delay(Measured);
        var period = new HistoryPeriod(from, DateTimeOffset.UtcNow);
        var seconds = (period.To!.Value - from).TotalSeconds;
        using var self = Process.GetCurrentProcess();
        double[] load = [(Environment.CpuUsage.TotalTime - cpu).TotalSeconds / seconds, self.PeakWorkingSet64 / 1e6];
        written = BytesWritten() - written;
        var measured = Interlocked.Read(ref changes) - inserted;
        await host.DisposeAsync();
        await inserting;

        var all = changes;
        if (args[0] == "history")
            (all, measured) = await CountAsync(HistoryFile.Open(path), period);
        var size = folder.GetFiles("*.db").Sum(file => file.Length);
        folder.Delete(recursive: true);
        return all == 0 ? load : [.. load, measured / seconds, (double)written / measured, (double)size / all];
    }

    private static LinkOptions Link(int number, int port, TimeSpan every) => new($"l{number}", $"tcp://127.0.0.1:{port}")
    {
        Timeout = Workers.Patience,
        Devices =
        [
            new($"d{number}", "modbus-tcp")
            {
                Every = every,
                Tags = [.. Enumerable.Range(0, TagsOfDevice)
                    .Select(tag => new TagOptions($"t{tag}", $"hr:{tag}:i16") { Scale = 0.1 })],
            },
        ],
    };

    /// <summary>Reads back what the file has, of every seventh tag.</summary>
    private static async Task<(long All, long Measured)> CountAsync(PlantHistory history, HistoryPeriod period)
    {
        var tags = await history.ReadTagsAsync();
        var some = tags.Where((_, index) => index % 7 == 0).ToList();
        List<Update> read = [];
        foreach (var tag in some)
            read.AddRange(await history.ReadAsync(tag.Path, default).ToListAsync());
        if (read.OfType<HistoryGap>().FirstOrDefault(gap => gap.Cause != GapCause.Stopped) is { } lost)
            throw new InvalidOperationException($"The history did not keep up: {lost}");
        var good = read.OfType<Sample>().Where(sample => sample.Error is null).ToList();
        long measured = good.Count(sample => sample.Time >= period.From && sample.Time < period.To);
        return ((long)good.Count * tags.Count / some.Count, measured * tags.Count / some.Count);
    }

    /// <summary>What the kernel has been given for the disk, in whole pages.</summary>
    private static long BytesWritten() => long.Parse(
        File.ReadLines("/proc/self/io").First(line => line.StartsWith("write_bytes", StringComparison.Ordinal)).Split(' ')[1],
        CultureInfo.InvariantCulture);

    private static async Task InsertAsync(Plant plant, string path)
    {
        var ids = plant.Tags.Index().ToDictionary(entry => (entry.Item.Device.Name, entry.Item.Name), entry => entry.Index);
        using var table = new PlainSqlite(path);
        table.Index();
        table.Execute("BEGIN");
        var sinceCommit = Stopwatch.StartNew();
        await foreach (var batch in plant.UpdateBatches(new() { ChangesOnly = true, Backlog = 500_000 }))
        {
            foreach (var sample in batch.OfType<Sample>())
            {
                table.Insert(ids[(sample.Device, sample.Tag)], sample.Time, sample.Value);
                Interlocked.Increment(ref changes);
            }

            if (sinceCommit.Elapsed < CommitEvery)
                continue;
            sinceCommit.Restart();
            table.Execute("COMMIT; BEGIN");
        }

        table.Execute("COMMIT");
    }

    private static async Task ServeAsync(TcpListener listener)
    {
        while (true)
            _ = AnswerAsync(await listener.AcceptTcpClientAsync());
    }

    private static async Task AnswerAsync(TcpClient client)
    {
        const int Header = 9;
        using var stream = client.GetStream();
        var (request, reply) = (new byte[12], new byte[Header + (2 * TagsOfDevice)]);
        var values = Enumerable.Range(0, TagsOfDevice).Select(_ => Random.Shared.Next(3000)).ToArray();
        while (await stream.ReadAtLeastAsync(request, request.Length, throwOnEndOfStream: false) == request.Length)
        {
            int count = request[11];
            request.AsSpan(0, 8).CopyTo(reply);
            reply[5] = (byte)(3 + (2 * count));
            reply[8] = (byte)(2 * count);
            for (var i = 0; i < count; i++)
            {
                values[i] += Random.Shared.Next(1, 3) * (Random.Shared.Next(2) == 0 ? -1 : 1);
                BinaryPrimitives.WriteInt16BigEndian(reply.AsSpan(Header + (2 * i)), (short)values[i]);
            }

            await stream.WriteAsync(reply.AsMemory(0, Header + (2 * count)));
        }
    }
}
