using Multidrop.Testing;

namespace Multidrop.Cli.Tests.Commands;

public sealed class FirstContactTests
{
    // A process of its own, because the capture goes to the current folder.
    [Fact]
    public async Task AContradictionExitsWith1AndLeavesACaptureInTheCurrentFolder()
    {
        await using var bench = await Bench.StartAsync("melsec");
        var start = Bench.Process(["call", .. bench.Flags, "--set", "cpu=A1S", "first-contact"]);
        start.WorkingDirectory = bench.PathOf("");
        await using var tool = OutsideProgram.Start(start);

        var result = await tool.WaitForExitAsync();

        Assert.Equal(1, result.ExitCode);
        Assert.Contains("contradicted  The CPU fits the setting cpu", result.Lines);
        Assert.Matches(@"^\d+ confirmed, 1 contradicted, \d+ open$", result.Lines[^1]);
        var capture = Assert.Single(Directory.GetFiles(start.WorkingDirectory, "first-contact-*.pcapng"));
        Assert.Contains(Path.GetFileName(capture), result.Errors, StringComparison.Ordinal);
        Assert.True((await File.ReadAllBytesAsync(capture)).AsSpan().IndexOf("first contact"u8) > 0);
    }
}
