namespace Multidrop.Cli.Tests.Recalling;

public sealed class DemoHistoryTests
{
    [Fact]
    public async Task TheDemosPageHasAHistoryThatEndsWithIt()
    {
        var folder = Directory.CreateTempSubdirectory("multidrop-");
        var start = Bench.Process("demo", "--ui-listen", "127.0.0.1:0", "--for", "1s");
        start.Environment["TMPDIR"] = start.Environment["TMP"] = folder.FullName;
        using var watcher = new FileSystemWatcher(folder.FullName, "multidrop-demo-*") { EnableRaisingEvents = true };
        var created = new TaskCompletionSource();
        watcher.Created += (_, _) => created.TrySetResult();

        var result = await Testing.OutsideProgram.RunAsync(start);
        await created.Task.WaitAsync(TimeSpan.FromSeconds(60));

        Assert.Equal(0, result.ExitCode);
        Assert.DoesNotContain("cannot be written. SQLite", result.Errors, StringComparison.Ordinal);
        Assert.Empty(folder.GetDirectories("multidrop-demo-*"));
        folder.Delete(recursive: true);
    }
}
