namespace Multidrop.Tests.Configuration.Files;

public sealed class PlantStructureTests : PlantFolder
{
    [Fact]
    public void LinksDevicesAndTagsKeepTheirOrder()
    {
        Write("t.csv", "name,address\nm,hr:2\n");
        var plant = Read("""
            akka.loglevel = ${NOT_OURS}
            multidrop.links {
              z { endpoint = COM2, devices { y { driver = a, tags-file = t.csv, tags { z = x, b = x } }, b { driver = b } } }
              a { endpoint = COM1 }
            }
            multidrop.cluster { seeds = [a, b], node.port = 1 }
            """);

        Assert.Empty(plant.Problems);
        Assert.Equal(["z COM2", "a COM1"], plant.Links.Select(link => $"{link.Name} {link.Endpoint}{Describe(link)}"));
        Assert.Equal(["y a", "b b"], plant.Links[0].Devices.Select(device => $"{device.Name} {device.Driver}{Describe(device)}"));
        Assert.Equal(["m", "z", "b"], plant.Links[0].Devices[0].Tags.Select(tag => tag.Name));
        Assert.Equal(("a,b", "1"), (plant.Cluster["seeds"].Value, plant.Cluster["node.port"].Value));
        Assert.Equal("plant.hocon:6:21", Local(plant.Cluster["seeds"].Place));
    }

    [Theory]
    [InlineData("a.b.c = x, \"d.e\" = y", "a.b.c@x; d.e@y")]
    [InlineData("motor = x, motor.speed = y", "motor@x; motor.speed@y")]
    [InlineData("a.b { address = x }, a.b.scale = 2", "a.b@x scale=2")]
    [InlineData("a.address = x, a.unit = V", "a@x unit=V")]
    [InlineData("a { address = x, scale = 1 }, a { scale = 2 }, a.address = y", "a@y scale=2")]
    [InlineData("a = x, a = ${?MULTIDROP_UNSET}", "a@x")]
    [InlineData("a = x, a = null, a = y, b = z, b = null", "a@y")]
    [InlineData("include = x, included = y", "include@x; included@y")]
    public void TagsAreReadInEveryForm(string written, string tags) =>
        Assert.Equal(tags, Tags(Read(Device($"tags {{ {written} }}"))));

    [Theory]
    [InlineData("tags { a = x\na = y }", "3:1", "'a' is defined twice, here and at plant.hocon:2:8")]
    [InlineData("tags { a = x }\ntags { a { address = y } }", "3:8", "here and at plant.hocon:2:8")]
    [InlineData("tags { a.b = x\n\"a.b\" = y }", "3:1", "'a.b' is defined twice")]
    [InlineData("tags { a { adress = x } }", "2:8", "Did you mean 'address' where it says 'adress'")]
    [InlineData("tags { tank.offset = x }", "2:8", "'tank' has no address")]
    [InlineData("tags { a = \"\" }", "2:8", "has no address")]
    [InlineData("tags = [a, b]", "2:1", "must be a block")]
    [InlineData("tags-file = \"\"", "2:1", "not a file's name")]
    [InlineData("tags-file = gone.csv", "2:13", "'gone.csv' does not exist")]
    [InlineData(@"tags-file = ""lists\new""", "2:13", "forward slashes")]
    [InlineData("v.w = 1\n\"v.w\" = 2", "3:1", "also set at plant.hocon:2:1")]
    public void AMistakeInADeviceIsExplained(string written, string place, string words) =>
        AssertProblem(Read(Device(written)), $"plant.hocon:{place}", words);

    [Theory]
    [InlineData("multidrop.links.a { endpoint = x }\nmultidrop { links {\na { endpoint = y } } }", ":3:1", "at plant.hocon:1:1")]
    [InlineData(
        "t.driver = x\nmultidrop.links.a { endpoint = x, devices {\nd = ${t} {}\nd = ${t} {} } }", ":4:1", "defined twice")]
    [InlineData("multidrop.links.a { baud = 1 }", ":1:1", "'a' has no endpoint")]
    [InlineData("multidrop.links.a { endpoint = 'x' }", ":1:32", "double quotes")]
    [InlineData("multidrop.links.a { endpoint = x\ndevices.plc.1 { driver = x } }", ":2:1", "put the name in quotes")]
    [InlineData("multidrop.links { a.endpoint = x\nbaud = 1 }", ":2:1", "move it into the link")]
    [InlineData("multidrop.link.a.endpoint = x", ":1:1", "Did you mean 'links'?")]
    [InlineData("Multidrop.links.a.endpoint = x", ":1:1", "Did you mean 'multidrop'?")]
    [InlineData("links.a.endpoint = x", ":1:1", "outside 'multidrop'")]
    [InlineData("multidrop.links {}", "", "no links")]
    [InlineData("# nothing yet\n", "", "no links")]
    [InlineData("", "", "is empty")]
    public void AMistakeInThePlantIsExplained(string written, string place, string words) =>
        AssertProblem(Read(written), $"plant.hocon{place}", words);

    [Fact]
    public void ALinksEndpointMayBeOverriddenByItsPath()
    {
        var plant = Read(
            "multidrop.links.a { endpoint = x, baud = 1 }\nmultidrop.links.a.endpoint = y\nmultidrop.links.a { baud = 2 }");

        Assert.Empty(plant.Problems);
        Assert.Equal(("y", "2"), (plant.Links[0].Endpoint, plant.Links[0]["baud"]));
    }

    [Fact]
    public void ASecondTagsFileDoesNotSilentlyDropTheFirst()
    {
        Write("a.csv", "name,address\na,x\n");
        Write("b.csv", "name,address\nb,y\n");

        AssertProblem(Read(Device("tags-file = a.csv\ntags-file = b.csv")), "plant.hocon:3:1", "replaces the tags-file");
        Assert.Equal("a@x; b@y", Tags(Read(Device("tags-file = [a.csv, b.csv]"))));
        Assert.Equal("a@x; b@y", Tags(Read(Device("tags-file = a.csv\ntags-file += b.csv"))));
    }
}
