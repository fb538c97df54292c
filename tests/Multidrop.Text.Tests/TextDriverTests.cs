using System.Text;
using Multidrop.Drivers;
using Multidrop.Simulation;
using Multidrop.Testing;

namespace Multidrop.Text.Tests;

public sealed class TextDriverTests
{
    private static readonly DeviceOptions Scale = new("scale", "text")
    {
        ["queries.weigh.send"] = "W",
        ["queries.weigh.reply"] = "{weight:number} kg",
        ["commands.tare.send"] = "T{grams:integer}",
        ["commands.tare.reply"] = "OK",
        ["commands.show.send"] = "D{words:text}",
        ["commands.wipe.send"] = "X",
        ["commands.wipe.effect"] = "destructive",
        ["error"] = "E{code:integer}",
    };

    private static readonly DeviceOptions Reader = new("reader", "text") { ["reports.scan"] = "{code:text}" };

    [Fact]
    public void AScaleIsReadAndTared() => Run([Scale], async (plant, _) =>
    {
        var (scale, client) = (plant.Simulator<TextSimulator>("scale"), plant.Plant.Device<TextClient>("scale"));
        scale["weigh.weight"] = 12.5;

        Assert.Equal(12.5, await client.ReadAsync<double>("weigh.weight"));
        await plant.Plant.CallAsync("scale", "tare", "grams=250");
        await client.WriteAsync("tare.grams", 5);
        await plant.Plant.CallAsync("scale", "command", "name=show", "fields=words=Hi");
        scale.Refuse("tare");
        Assert.Equal(0, (await client.WriteAsync("tare.grams", 6).FailsAs(ErrorKind.Refused)).Code);

        Assert.Equal(["W\r", "T250\r", "T5\r", "DHi\r", "T6\r"], Sent(plant));
        Assert.Equal(5L, scale["tare.grams"]);
    });

    [Theory]
    [InlineData("show", "words=a\rX")]
    [InlineData("tare", "grams=1.5")]
    [InlineData("tare", "gram=1")]
    [InlineData("tare")]
    [InlineData("tar")]
    [InlineData("wipe")]
    public void AWrongCallSendsNothing(string name, params string[] arguments) => Run([Scale], async (plant, _) =>
    {
        await plant.Plant.CallAsync("scale", name, arguments).FailsAs(ErrorKind.Invalid);

        Assert.Empty(Sent(plant));
    });

    [Fact]
    public void TheRestOfALineThatBrokeOffIsNoValue() => Run([Scale], async (plant, time) =>
    {
        var line = plant.Line("line");
        line.SetDead("scale");
        var reading = plant.Plant.Device<TextClient>("scale").ReadAsync<double>("weigh.weight");
        await time.Delay(20.Ms());
        line.Inject("12"u8.ToArray());
        while (Sent(plant).Count < 2)
            await time.Delay(20.Ms());
        line.Inject("34 kg\r"u8.ToArray());

        await Assert.ThrowsAsync<MultidropException>(() => reading);
    });

    [Fact]
    public void ALineThatDoesNotFitIsQuoted() => Run([Scale.With("retries", "0")], async (plant, time) =>
    {
        plant.Line("line").SetDead("scale");
        var reading = plant.Plant.Device<TextClient>("scale").ReadAsync<double>("weigh.weight");
        await time.Delay(20.Ms());
        plant.Line("line").Inject("12 lb\r"u8.ToArray());

        Assert.Contains("\"12 lb\" does not fit", (await reading.FailsAs(ErrorKind.BadFrame)).Reason, StringComparison.Ordinal);
    });

    [Fact]
    public void EachScanIsAnEventAndAReadWaitsForANewOne() => Run([Reader], async (plant, time) =>
    {
        var (reader, events) = (plant.Simulator<TextSimulator>("reader"), plant.Plant.Events("reader").Gather());
        await time.Delay(100.Ms());
        reader["scan.code"] = "4006381333931";
        reader.Report("scan");
        reader.Report("scan");
        await time.Delay(100.Ms());

        Assert.Equal(["4006381333931", "4006381333931"], events.Select(scan => scan.Field<string>("code")));
        await plant.Plant.Device<TextClient>("reader").ReadAsync<string>("scan.code").FailsAs(ErrorKind.Timeout);
        var next = plant.Plant.Device<TextClient>("reader").ReadAsync<string>("scan.code");
        reader["scan.code"] = "42";
        reader.Report("scan");
        Assert.Equal("42", await next);
    });

    [Theory]
    [InlineData(">{v:integer}")]
    [InlineData("!{station:hex(2)}{v:integer}")]
    public void ModulesOnAFaultyLineGiveNoWrongValueAndObeyOnce(string reply) => Run(
        [.. Enumerable.Range(9, 3).Select(station => Module(station, reply))],
        async (plant, time) =>
        {
            List<object> obeyed = [];
            var good = 0;
            for (var station = 9; station < 12; station++)
            {
                var module = plant.Simulator<TextSimulator>($"m{station}");
                module["a.v"] = station;
                module["b.v"] = 100 + station;
                module.Commanded += (_, fields) => obeyed.Add(fields["n"]);
            }

            plant.Line("line").Seed(1);
            foreach (var fault in (Fault[])[Fault.LostReply, Fault.LateReply, Fault.SplitReply, Fault.DamagedRequest])
                plant.Line("line").FailRandomly(fault, 0.03);
            for (var i = 0; i < 600; i++)
            {
                var (station, isA) = (9 + (i % 3), i % 2 == 0);
                var client = plant.Plant.Device<TextClient>($"m{station}");
                var failure = await Record.ExceptionAsync(i % 7 == 0
                    ? () => client.WriteAsync("pulse.n", i)
                    : async () => Assert.Equal(isA ? station : 100 + station, await client.ReadAsync<int>(isA ? "a.v" : "b.v")));
                Assert.True(failure is null or MultidropException, failure?.Message);
                good += failure is null ? 1 : 0;
                await time.Delay(100.Ms());
            }

            Assert.InRange(good, 450, 599);
            Assert.Equal(obeyed.Distinct(), obeyed);
        });

    [Theory]
    [InlineData("queries.weigh.reply", "{a:integer}{b:integer}", "Give one a width")]
    [InlineData("queries.weigh.reply", "{weight} kg", "is not a field")]
    [InlineData("queries.weigh.send", "#{station:hex(2)}", "set station")]
    [InlineData("queries.weigh.send", "W\r", "its own terminator")]
    [InlineData("queries.weigh.answer", "OK", "has no 'answer'")]
    [InlineData("queries.zero", "Z", "needs its patterns")]
    [InlineData("reports.weigh", "Z", "is taken")]
    [InlineData("terminator", "return", "is not a terminator")]
    public void AMistakeInThePlantNamesItsFix(string setting, string value, string complaint) => Assert.Contains(
        complaint, PlantTesting.Problems(plant => Configure(plant, [Scale.With(setting, value)])), StringComparison.Ordinal);

    [Fact]
    public void ALineIsPutIntoWords()
    {
        var (driver, devices) = PlantTesting.SetupOf(plant => Configure(plant, [Scale]));

        Assert.Equal("weigh: weight = 12.5", driver.Explain(devices[0], "12.5 kg\r"u8, fromDevice: true, "W\r"u8)?.Summary);
    }

    private static DeviceOptions Module(int station, string reply) => new($"m{station}", "text")
    {
        Station = station,
        ["checksum"] = "sum",
        ["timeout"] = "100ms",
        ["queries.a.send"] = "#{station:hex(2)}0",
        ["queries.a.reply"] = reply,
        ["queries.b.send"] = "#{station:hex(2)}1",
        ["queries.b.reply"] = reply,
        ["commands.pulse.send"] = "@{station:hex(2)}{n:integer}",
        ["commands.pulse.reply"] = "!{station:hex(2)}",
    };

    private static List<string> Sent(SimulatedPlant plant) =>
        plant.Line("line").Requests().ConvertAll(hex => Encoding.Latin1.GetString(Hex.Parse(hex)));

    private static void Configure(PlantBuilder plant, IReadOnlyList<DeviceOptions> devices) =>
        plant.AddText().AddLink(new("line", "/dev/ttyUSB0") { Devices = devices });

    private static void Run(IReadOnlyList<DeviceOptions> devices, Func<SimulatedPlant, VirtualTime, Task> test) =>
        PlantTesting.Simulate(plant => Configure(plant, devices), test);
}
