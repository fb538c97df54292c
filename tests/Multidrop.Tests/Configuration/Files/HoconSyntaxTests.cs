using Multidrop.Configuration;

namespace Multidrop.Tests.Configuration.Files;

public sealed class HoconSyntaxTests : PlantFolder
{
    [Theory]
    [InlineData("v = 8E1", "8E1")]
    [InlineData("v = 0x10", "0x10")]
    [InlineData("v: 010", "010")]
    [InlineData("v=1.50,", "1.50")]
    [InlineData("v = tcp://host:502", "tcp://host:502")]
    [InlineData("v = tcp://host:502 // the gateway", "tcp://host:502")]
    [InlineData("v = tcp://[::1]:502 # here", "tcp://[::1]:502")]
    [InlineData("v = hr:49:f32", "hr:49:f32")]
    [InlineData("v = D100:i16[5]", "D100:i16[5]")]
    [InlineData("v = D100 [5]", "D100 [5]")]
    [InlineData("v = hr:7:text(8)", "hr:7:text(8)")]
    [InlineData(@"v = \\.\COM10", @"\\.\COM10")]
    [InlineData(@"v = ""\\.\COM10""", @"\\.\COM10")]
    [InlineData(@"v = ""\\\\.\\COM10""", @"\\.\COM10")]
    [InlineData(@"v = ""C:\tags\new.csv""", @"C:\tags\new.csv")]
    [InlineData(@"v = ""C:\\tags\\new.csv""", @"C:\tags\new.csv")]
    [InlineData(@"v = ""tags\new.csv""", @"tags\new.csv")]
    [InlineData(@"v = ""\\nas\tags\new.csv""", @"\\nas\tags\new.csv")]
    [InlineData(@"v = ""\u00b0C \""x\"" \r\n""", "°C \"x\" \r\n")]
    [InlineData("v = \"\"\"a\\n\n\"b\"\"\"\"", "a\\n\n\"b\"")]
    [InlineData("v = 10  seconds  ", "10  seconds")]
    [InlineData("v = \"a\" b\"#c\"", "a b#c")]
    [InlineData("v = “l/min”", "l/min")]
    [InlineData("v = „l/min“", "l/min")]
    [InlineData("v = \"a “b”\"", "a “b”")]
    [InlineData("v\u00A0=\u00A01\u202Fs", "1 s")]
    [InlineData("\"v\" =\n  \"below\"", "below")]
    [InlineData("v = \"null\"", "null")]
    [InlineData("v = \"\"", "")]
    [InlineData("v = [1,2, D1[2]\n \"x y\",\n]", "1,2,D1[2],x y")]
    [InlineData("v = [1] [2]", "1,2")]
    [InlineData("v = [1]\nv += 2\nv += 3", "1,2,3")]
    [InlineData("v = 1\nv = 2", "2")]
    [InlineData("v = 1,2 = x", "1")]
    [InlineData("v = 1\nv = null", null)]
    public void AValueKeepsItsExactText(string written, string? value) =>
        Assert.Equal(value, OnlyDevice(Read(Device(written)))["v"]);

    [Theory]
    [InlineData("v = 0,5", "2:6", "decimal point")]
    [InlineData("v = 16#FF", "2:7", "comment starts")]
    [InlineData("v = /dev//ttyS0", "2:9", "comment starts")]
    [InlineData("v = //./COM10\nw = 1", "2:1", "has no value")]
    [InlineData("v =\nw = 1", "2:1", "has no value")]
    [InlineData("baud 9600", "2:1", "has no value")]
    [InlineData("v = 1 w = 2", "2:9", "own line")]
    [InlineData("v: 1 w: 2", "2:7", "own line")]
    [InlineData("v = 'COM3'", "2:5", "double quotes")]
    [InlineData("v = COM3;", "2:10", "semicolon")]
    [InlineData("v = \"open", "2:5", "not closed")]
    [InlineData(@"v = ""C:\tags\""", "2:5", "backslash")]
    [InlineData("v = \"tcp://${HOST}:502\"", "2:1", "inside quotes")]
    [InlineData("v = ${HOST:-x}", "2:5", "For a default")]
    [InlineData("v = [1, 2", "2:5", "never closed")]
    [InlineData("v = [[1], 2]", "2:1", "plain values")]
    [InlineData("v = [1,,2]", "2:8", "does not belong")]
    [InlineData("v = a { b = 1 }", "2:5", "cannot be joined")]
    [InlineData("= 1", "2:1", "name is missing")]
    [InlineData("a..b = 1", "2:3", "name is missing")]
    public void AMistakeIsExplainedOnceAtItsPlace(string written, string place, string words) =>
        AssertProblem(Read(Device(written)), $"plant.hocon:{place}", words);

    [Fact]
    public void JsonIsHocon() => Assert.Equal("t@hr:1 scale=1e-1", Tags(Read("""
        {"multidrop": {"links": {"l": {"endpoint": "COM1", "devices": {"d":
          {"driver": "x", "tags": {"t": {"address": "hr:1", "scale": 1e-1, "unit": null}}}}}}}}
        """)));

    [Fact]
    public void ABraceMayStandOnItsOwnLine() =>
        Assert.Equal("t@a", Tags(Read(Device("tags # all\n{\n t =\n {\n address = a\n }\n}"))));

    [Fact]
    public void BlocksMergeIntoDottedKeys() => Assert.Equal(
        " variables.1=c variables.2=b variables.3.x=d",
        Describe(OnlyDevice(Read(Device("variables { 1 = a, 2 = b }\nvariables.1 = c\nvariables { 3 { x = d } }")))));

    [Fact]
    public void NullStopsAMerge() => Assert.Equal("b@2", Tags(Read(Device("tags { a = 1 }\ntags = null\ntags { b = 2 }"))));

    [Fact]
    public void AllMistakesAreToldInOneGoAndTheRestIsKept()
    {
        var plant = Read(Device("a = 'x'\nb = 1\nc = 0,5\ntags { t { scale = 2 }, u = hr:1 }") + "}\nmultidrop.clutser.x = 1");

        Assert.Equal([2, 4, 5, 7, 8], plant.Problems.Select(problem => problem.Place.Split(':')[^2][0] - '0').Order());
        var device = plant.Links[0].Devices[0];
        Assert.Equal((" b=1", "u"), (Describe(device), Assert.Single(device.Tags).Name));
    }

    [Fact]
    public void AFileThatIsCutOffAnywhereIsAProblem()
    {
        const string Whole = "# A\nmultidrop.links {\n a { endpoint = \"COM1\" }\n b { endpoint = COM2, v = [1, ${?X}] }\n}";

        Assert.Empty(Read(Whole).Problems);
        Assert.All(Enumerable.Range(0, Whole.Length), length => Assert.NotEmpty(Read(Whole[..length]).Problems));
    }

    [Fact]
    public void PlacesSpellThePathAsItWasGiven()
    {
        var path = Path.GetRelativePath(
            ".", Write("plant.hocon", Device("  station = 1\n  station = ${?UNSET}\ntags { t = a }")));
        var plant = PlantFile.Read(path);

        var device = OnlyDevice(plant);
        Assert.Equal($"{path}:1:21", plant.Links[0].Places!["endpoint"]);
        Assert.Equal(
            new Dictionary<string, string> { [""] = $"{path}:1:38", ["driver"] = $"{path}:1:50", ["station"] = $"{path}:2:3" },
            device.Places!.ToDictionary());
        Assert.Equal($"{path}:4:8", device.Tags[0].Places!["address"]);
        Assert.Equal([Path.GetFullPath(path)], plant.Files);
    }
}
