namespace Multidrop.ModbusServer.Tests;

public sealed class CheckTests
{
    private const string Tags = """
        net.devices.plc.tags {
          oven { address = "D0:f32", unit = "°C", description = "Top heater" }
          state { address = D2, access = read-write, labels { 0 = stopped, 1 = running } }
          run = M0
          name = "D10:text(4)"
          steps = "D20[3]"
          start { address = D32, access = write }
        }
        """;

    [Theory]
    [InlineData("", "has no unit")]
    [InlineData("units.256.device = a", "'256' is not a unit number")]
    [InlineData("units.01.device = a", "'01' is not a unit number")]
    [InlineData("units.1 = a", "A unit is a block")]
    [InlineData("units.1.devise = a", "Did you mean 'device'?")]
    [InlineData("units.1.writes = on", "neither a device nor a map")]
    [InlineData("units.1.device = pcl", "no device 'pcl'")]
    [InlineData("units.1.device = plc", "does not speak Modbus")]
    [InlineData("units.1 { device = a, writes = maybe }", "writes: ")]
    [InlineData("units.1 { device = a, map.\"hr:0\" = \"plc/run\" }", "map is for a mapped unit")]
    [InlineData("units.1 { max-age = 1s, map.\"hr:0\" = \"plc/run\" }", "max-age is for a unit with a device")]
    [InlineData("units.1.map = \"plc/run\"", "map holds entries")]
    [InlineData("units.1.map.D0 = \"plc/run\"", "not a Modbus address")]
    [InlineData("units.1.map.\"hr:65535:f32\" = \"plc/oven\"", "does not end by address 65535")]
    [InlineData("units.1.map.\"hr:0\" = \"plc/ovn\"", "Did you mean 'plc/oven'?")]
    [InlineData("units.1.map.\"hr:0\" = \"plc/name\"", "plc/name is text")]
    [InlineData("units.1.map.\"hr:0:text(2)\" = \"plc/oven\"", "plc/oven is no text")]
    [InlineData("units.1.map.\"hr:0\" = \"plc/steps\"", "End the address in [3]")]
    [InlineData("units.1.map.\"hr:0[2]\" = \"plc/oven\"", "is a single value")]
    [InlineData("units.1.map.\"ir:0\" = \"plc/start\"", "is never read")]
    [InlineData("units.1.map.\"hr:0\" { scale = 2 }", "Name one tag")]
    [InlineData("units.1.map.\"hr:0\" { tag = \"plc/oven\", scale = 0 }", "'0' is no scale")]
    [InlineData("units.1.map.\"hr:0\" { tag = \"plc/oven\", scael = 2 }", "Did you mean 'scale'?")]
    [InlineData("units.1.map.\"coil:0\" { tag = \"plc/run\", scale = 2 }", "Only a number takes a scale")]
    [InlineData("units.1.quality.\"ir:0:f32\" = \"plc/oven\"", "A quality is one bit or one register")]
    [InlineData("units.1 { when-bad = blank, map.\"hr:0\" = \"plc/state\" }", "a 0 that passes for a value")]
    [InlineData("units.1.device = a, listen = \"plant:502\"", "not a place to listen")]
    [InlineData("units.1.device = a, peers = [scada]", "neither an IP address")]
    [InlineData("units.1.device = a, peers = [\"192.0.2\"]", "neither an IP address")]
    [InlineData("units.1.device = a, writers = [\"192.0.2.7/8\"]", "neither an IP address")]
    [InlineData("units.1.device = a, request-timeout = 0s", "not a time above zero")]
    public void AMistakeIsToldWithItsFix(string settings, string complaint) =>
        Assert.Contains(complaint, Assert.Single(Problems(settings)).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData("hr:0:f32", "hr:1", true)]
    [InlineData("hr:0:f32", "40002", true)]
    [InlineData("hr:0:f32", "hr:1.3", true)]
    [InlineData("40002.3", "hr:1.3", true)]
    [InlineData("hr:1", "hr:1.0", true)]
    [InlineData("hr:0:f32", "hr:2", false)]
    [InlineData("hr:0:f32", "ir:0", false)]
    [InlineData("hr:1.2", "hr:1.3", false)]
    public void AnOverlapIsFoundAndToldAtItsLine(string first, string second, bool overlaps)
    {
        var settings = $"units.1.map {{\n\"{first}\" = \"plc/oven\"\n\"{second}\" = \"plc/run\"\n}}";
        var line = Array.FindIndex(
            Bench.Text(settings, Tags).Split('\n'), text => text.Contains("\"plc/run\"", StringComparison.Ordinal));

        var problems = Problems(settings);

        Assert.Equal(overlaps ? 1 : 0, problems.Count);
        Assert.All(problems, problem => Assert.Matches($@":{line + 1}\b.*\(plc/run\) overlaps .*\(plc/oven\)", $"{problem}"));
    }

    [Fact]
    public void TheMapIsATableForTheOtherEndsEngineer()
    {
        using var file = new PlantText(Bench.Text(
            """
            units.1.device = a
            units.100 {
              writes = on, order = cdab
              map { "hr:2" = "plc/state", "hr:0:f32" = "plc/oven", "ir:9:i16" { tag = "plc/oven", scale = 0.1 } }
              quality."di:0" = "plc/oven"
            }
            """,
            Tags));
        var builder = Builder(file);

        Assert.Equal(
            [
                "1|all|||||||read|a||Passed through to station 11 on line",
                "100|di:0|100001|1|bool||||read|plc/oven||Quality: 1 while the value is good",
                "100|ir:9|300010|1|i16|cdab|0.1||read|plc/oven|°C|Top heater",
                "100|hr:0|400001|2|f32|cdab|||read|plc/oven|°C|Top heater",
                "100|hr:2|400003|1|u16|cdab|||read-write|plc/state||0 = stopped; 1 = running",
            ],
            builder.Extensions[0].TableOf(builder.Check())!.Rows.Select(row => string.Join('|', row)));
    }

    [Fact]
    public void WithoutItsSectionItIsOff()
    {
        using var file = new PlantText(Bench.Links);
        var builder = Builder(file);

        Assert.Null(builder.Extensions[0].TableOf(builder.Check()));
    }

    private static PlantBuilder Builder(PlantText file) =>
        new PlantBuilder().AddModbus().AddMelsec().AddModbusServer().FromFile(file.Path);

    private static IReadOnlyList<PlantProblem> Problems(string settings)
    {
        using var file = new PlantText(Bench.Text(settings, Tags));
        return Record.Exception(() => Builder(file).Check()) is { } error
            ? Assert.IsType<MultidropException>(error).Problems : [];
    }
}
