using System.Diagnostics;
using Multidrop.Testing;

namespace Multidrop.Tests.Transports;

public sealed class OutsideProgramTests
{
    [LinuxTheory]
    [InlineData("no-such-program")]
    [InlineData("python:no_such_module")]
    [InlineData("npm:no-such-module")]
    public void WhatIsMissingSkipsATestExceptInCi(string need)
    {
        Assert.NotNull(Needs.SkipReason(["sh", need], ci: null));
        Assert.Null(Needs.SkipReason(["sh", need], ci: "true"));
        Assert.Null(Needs.SkipReason(["sh"], ci: null));
    }

    [NeedsFact("sh")]
    public async Task AProgramIsTalkedToAndSignalled()
    {
        await using var shell = OutsideProgram.Start("sh", "-c", "echo trouble >&2; read word; echo $word; read word");
        await shell.WriteLineAsync("hello");
        Assert.Equal("hello", await shell.ReadLineAsync());

        shell.Signal(ProgramSignal.Terminate);

        Assert.Equal(new(143, "hello\n", "trouble\n"), await shell.WaitForExitAsync());
    }

    [NeedsFact("sleep")]
    public Task AProgramThatOverstaysFailsTheTest() => Assert.ThrowsAsync<TimeoutException>(
        () => OutsideProgram.RunAsync(new ProcessStartInfo("sleep", "600"), TimeSpan.FromMilliseconds(20)));
}
