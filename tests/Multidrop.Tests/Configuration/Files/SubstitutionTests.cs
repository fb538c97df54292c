namespace Multidrop.Tests.Configuration.Files;

public sealed class SubstitutionTests : PlantFolder
{
    private const string Own = "multidrop.links.l.devices.d";

    [Theory]
    [InlineData("a = 010", "v = ${a}", "010")]
    [InlineData("a = 1, a = 2", "v = ${a} ${a}", "2 2")]
    [InlineData("a.host = h", "v = tcp://${a.host}:502", "tcp://h:502")]
    [InlineData("a = h", "v = \"tcp://\"${a}\":502\"", "tcp://h:502")]
    [InlineData("a = ${b}, b { c = 1 }", "v = ${a.c}", "1")]
    [InlineData("a = [1]", "v = ${a} [${?MULTIDROP_UNSET}, 2]", "1,2")]
    [InlineData("a = 1, a = ${a}2, a = ${a}3", "v = ${a}", "123")]
    [InlineData("", "v = 1, v = ${?MULTIDROP_UNSET}", "1")]
    [InlineData("", "v = a${?MULTIDROP_UNSET}b", "ab")]
    [InlineData("", "v = ${?MULTIDROP_UNSET}", null)]
    [InlineData("", "v = ${hidden}, v = 1", "1")]
    [InlineData("", "w = 1, v = ${" + Own + ".w}", "1")]
    [InlineData("", "v = 1, v = ${" + Own + ".v}2", "12")]
    [InlineData("a = null", "v = 1, v = ${a}", null)]
    public void ASubstitutionSeesTheWholeFile(string below, string written, string? value) =>
        Assert.Equal(value, OnlyDevice(Read(Device(written) + below))["v"]);

    [Theory]
    [InlineData("", "v = ${MULTIDROP_UNSET}", "2:5", "nor an environment variable")]
    [InlineData("a = ${b}\nb = ${a}", "v = ${a}", "5:5", "depends on itself")]
    [InlineData("a { b = ${a} }", "v = ${a}", "4:5", "Does a block substitute itself?")]
    [InlineData("a { b = 1 }", "v = x${a}", "2:5", "cannot be joined")]
    public void ABadSubstitutionIsExplained(string below, string written, string place, string words) =>
        AssertProblem(Read(Device(written) + below), $"plant.hocon:{place}", words);

    [Fact]
    public void TheEnvironmentFillsInWhatTheFileLacks()
    {
        var name = $"MULTIDROP_{Guid.NewGuid():N}";
        Environment.SetEnvironmentVariable(name, @"\\.\COM10");

        Assert.Equal(
            @" a=\\.\COM10 b=\\.\COM10", Describe(OnlyDevice(Read(Device($"a = ${{{name}}}, b = 1, b = ${{?{name}}}")))));
        Assert.Equal(" a=own", Describe(OnlyDevice(Read(Device($"a = ${{{name}}}") + $"{name} = own"))));
    }

    [Fact]
    public void ADeviceInheritsFromATemplateAndMayOverrideIt()
    {
        var plant = Read("""
            meter { driver = a, every = 1s, v = [1], w = x, w = ${meter.w}y, tags { u = hr:1, i = hr:2, f { address = hr:3 } } }
            multidrop.links.l { endpoint = COM1, devices {
              one = ${meter} { driver = b, v += 2, w2 = ${multidrop.links.l.devices.one.every}
                tags { u = hr:9, i = null, f.scale = 2 } }
              two = ${meter}
              two = ${multidrop.links.l.devices.two} { station = 2 }
            } }
            """);

        Assert.Empty(plant.Problems);
        Assert.Equal(
            ["b every=1s v=1,2 w=xy w2=1s: u@hr:9, f@hr:3 scale=2", "a every=1s station=2 v=1 w=xy: u@hr:1, i@hr:2, f@hr:3"],
            plant.Links[0].Devices.Select(device => $"{device.Driver}{Describe(device)}: " +
                string.Join(", ", device.Tags.Select(tag => $"{tag.Name}@{tag.Address}{Describe(tag)}"))));
    }

    [Fact]
    public void AMistakeInATemplateIsToldOnce() => AssertProblem(
        Read("t { driver = x, tags.a.scale = 1 }\nmultidrop.links.l { endpoint = x, devices { a = ${t}, b = ${t} } }"),
        "plant.hocon:1:17",
        "has no address");
}
