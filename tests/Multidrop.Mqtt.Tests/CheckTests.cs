using CsCheck;

namespace Multidrop.Mqtt.Tests;

public sealed class CheckTests
{
    [Theory]
    [InlineData("broker=", "Give the broker as")]
    [InlineData("broker=tcp://127.0.0.1", "Give the broker as")]
    [InlineData("broker=mqtt://127.0.0.1/path", "Give the broker as")]
    [InlineData("broker=mqtt://me:sesame@127.0.0.1", "username and password instead")]
    [InlineData("broker=mqtt://broker.invalid writes=on", "could send commands")]
    [InlineData("broker=mqtt://broker.invalid username=me password=sesame", "could read the password")]
    [InlineData("password=sesame", "no username")]
    [InlineData("tls.authority=ca.pem", "no effect without TLS")]
    [InlineData("broker=mqtts://127.0.0.1 tls.authority=absent.pem", "absent.pem cannot be used")]
    [InlineData("broker=mqtts://127.0.0.1 tls.key=a.key", "no tls.certificate")]
    [InlineData("version=3", "neither 5 nor 3.1.1")]
    [InlineData("prefix=a/#", "A prefix is")]
    [InlineData("prefix=a/", "A prefix is")]
    [InlineData("prefix=$SYS", "A prefix is")]
    [InlineData("group=works", "only for format = sparkplug")]
    [InlineData("format=sparkplug group=works", "needs node")]
    [InlineData("format=sparkplug group=a/b node=c", "needs group")]
    [InlineData("format=sparkplug group=a node=b batch=on", "only for format = json")]
    [InlineData("format=sparkplug group=a node=b host-overlap=1s", "without primary-host")]
    [InlineData("tags=plc/levl", "plc/level")]
    [InlineData("exclude=nobody", "nothing matches 'nobody'")]
    [InlineData("tags=", "nothing would be published")]
    [InlineData("timeout=0s", "from 1s to 1h")]
    public void AMistakeIsToldWithItsCureAndNoSecret(string settings, string expected)
    {
        var error = Assert.Throws<MultidropException>(() => Check(settings));

        Assert.Contains(expected, Assert.Single(error.Problems).Message, StringComparison.Ordinal);
        Assert.DoesNotContain("sesame", error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("broker=mqtt://broker.invalid")]
    [InlineData("broker=mqtt://[::1]:1884 writes=on")]
    [InlineData("broker=mqtts://broker.invalid writes=on")]
    [InlineData("broker=mqtt://broker.invalid writes=on allow-insecure=on")]
    public void ASoundSectionPasses(string settings) => Assert.Contains("mqtt", Check(settings).Extensions.Keys);

    [Theory]
    [InlineData("plc", "", "plc/a/b", true)]
    [InlineData("plc/a", "", "plc/ab", false)]
    [InlineData("meter-*/p*r", "", "meter-12/power", true)]
    [InlineData("*/a*a", "", "plc/a", false)]
    [InlineData("*", "*/raw-*", "plc/raw-1", false)]
    [InlineData("a, b", "b/x", "b/y", true)]
    public void AStarStandsForAnyText(string tags, string exclude, string path, bool expected) =>
        Assert.Equal(expected, new TagFilter(tags, exclude).Includes(path.Split('/', 2)[0], path.Split('/', 2)[1]));

    [Fact]
    public void EveryNameIsOneLevelOfItsOwn() => Gen.String[Gen.Char["/+#$%2Fa é\0\u0085\uFFFF\uFDD0"], 1, 8].Sample(name =>
    {
        var level = TopicLevel.Escape(name);
        Assert.Matches("^[%0-9A-Fa é]+$", level);
        Assert.Equal(name, TopicLevel.Unescape(level));
    });

    private static PlantCatalogue Check(string settings)
    {
        var section = new Dictionary<string, string> { ["broker"] = "mqtt://127.0.0.1" };
        foreach (var pair in settings.Split(' ').Select(setting => setting.Split('=', 2)))
            section[pair[0]] = pair[1];
        return new PlantBuilder().AddModbus().AddMqtt(section)
            .AddLink(new("net", "tcp://127.0.0.1:1") { Devices = [new("plc", "modbus-tcp") { Tags = [new("level", "hr:0")] }] })
            .Check();
    }
}
