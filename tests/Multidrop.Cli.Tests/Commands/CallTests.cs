using System.Collections;
using Multidrop.Cli.Printing;
using Multidrop.Drivers;
using Multidrop.Json;

namespace Multidrop.Cli.Tests.Commands;

public sealed class CallTests
{
    public static TheoryData<string> Drivers => [.. KnownDrivers.All.Select(driver => driver.Name)];

    [Fact]
    public async Task PrintPutsItsTextOnThePaper()
    {
        await using var bench = await Bench.StartAsync("logoprint");
        bench.Recorder.PrintTime = TimeSpan.Zero;

        var run = await bench.RunAsync("call", "print", "text=Batch=42, ok", "--json");

        Assert.Equal(0, run.Status);
        Assert.Equal(["""{"kind":"result","value":null}"""], run.Lines);
        Assert.Equal(["Batch=42, ok"], bench.Recorder.PrintedLines);
    }

    [Fact]
    public async Task ARefusalExitsWith1AndCarriesTheDevicesCode()
    {
        await using var bench = await Bench.StartAsync("logoprint");
        bench.Recorder.IsPaperOut = true;

        var run = await bench.RunAsync("call", "print", "text=x", "--json");

        Assert.Equal((1, "refused"), (run.Status, Assert.Single(run.Json).Field("error")));
        Assert.True(run.Json[0].GetProperty("code").GetInt32() > 0);
    }

    [Fact]
    public async Task AResultHasTheSameNamesForPeopleAndInJson()
    {
        await using var bench = await Bench.StartAsync("logoprint");

        var (plain, json) = (await bench.RunAsync("call", "read-status"), await bench.RunAsync("call", "read-status", "--json"));

        var names = json.Json[0].GetProperty("value").EnumerateObject().Select(member => member.Name).ToList();
        Assert.Contains("chart-speed", names);
        Assert.Equal(names, plain.Lines.Select(line => line.Split(' ')[0]));
    }

    [Theory]
    [MemberData(nameof(Drivers))]
    public async Task TheDriverAloneListsACatalogueWhoseArgumentsCanAllBeTyped(string driver)
    {
        var catalogue = OperationInfo.AllOf(KnownDrivers.Find(driver)).ToList();

        var (plain, json) =
            (await ToolRun.RunAsync("call", "--driver", driver), await ToolRun.RunAsync("call", "--driver", driver, "--json"));

        Assert.Equal(catalogue.Select(info => info.Name), json.Json[0].GetProperty("value").EnumerateArray().Select(
            entry => entry.Field("name")));
        Assert.All(catalogue, info => Assert.Contains(plain.Lines, line => line.Split(' ')[0] == info.Name));
        Assert.Empty(
            catalogue.SelectMany(info => info.Arguments).Where(argument => !argument.IsTypable)
                .Select(argument => argument.Name));
    }

    // A result that could not be printed would turn a write that was done into a crash.
    [Theory]
    [MemberData(nameof(Drivers))]
    public void EveryResultCanBeTakenApartToItsEnd(string driver)
    {
        static bool Ends(Type type, int depth) =>
            depth < 10 && !type.IsByRefLike && (Nullable.GetUnderlyingType(type) ?? type) switch
            {
                var scalar when scalar.IsAssignableTo(typeof(IConvertible))
                    || scalar.IsAssignableTo(typeof(IFormattable)) => true,
                { IsArray: true } array => Ends(array.GetElementType()!, depth + 1),
                var list when list.IsAssignableTo(typeof(IEnumerable)) => list.GenericTypeArguments.All(
                    item => Ends(item, depth + 1)),
                var record => PlainData.PropertiesOf(record).All(property => Ends(property.PropertyType, depth + 1)),
            };

        Assert.All(OperationInfo.AllOf(KnownDrivers.Find(driver)), info => Assert.True(Ends(info.ResultType, 0), info.Name));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task ProgressIsDrawnOnlyOnAScreen(bool isScreen)
    {
        var screen = new WatchedWriter();
        await using var call = new Invocation(
            new System.CommandLine.Command("x").Parse([]), new(Stream.Null, screen) { ErrorIsScreen = isScreen },
            Toolbox.BuiltIn, isJson: false);

        var result = await ProgressBar.ShowAsync(call, "backup [all]", async progress =>
        {
            progress.Report(new(25, 100));
            await (isScreen ? screen.SawPercent.Task.WaitAsync(TimeSpan.FromSeconds(60)) : Task.Delay(1));
            return 7;
        });

        Assert.Equal((7, isScreen, isScreen), (result, screen.ToString().Contains("backup [all]"), screen.ToString().Length > 0));
    }

    private sealed class WatchedWriter : StringWriter
    {
        public TaskCompletionSource SawPercent { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public override void Write(string? value)
        {
            base.Write(value);
            if (ToString().Contains("25%"))
                SawPercent.TrySetResult();
        }
    }
}
