using Multidrop.Testing;

namespace Multidrop.History.Tests;

public sealed class SettingTests
{
    [Theory]
    [InlineData("keep", "3650d", "")]
    [InlineData("limit", "1.5 GiB", "")]
    [InlineData("keep", "0", "would keep nothing")]
    [InlineData("keep", "30", "is not a time")]
    [InlineData("limit", "1000000", "is not a size")]
    [InlineData("limit", "1,5GB", "is not a size")]
    [InlineData("limit", "10kB", "from 1MB")]
    [InlineData("limit", "1MB", "1500 tags need at least 2MB")]
    [InlineData("path", "plant.hocon", "Name a file for the history alone")]
    [InlineData("path", "data/", "Name a file for the history alone")]
    [InlineData("exclude", "oven/x1", "Did you mean 'oven/t1'?")]
    public void ASettingIsChecked(string name, string value, string why)
    {
        var oven = new DeviceOptions(
            "oven", "modbus-rtu")
        { Tags = [.. Enumerable.Range(0, 1500).Select(i => new TagOptions($"t{i}", $"hr:{i}"))] };

        var problems = PlantTesting.Problems(plant =>
            plant.AddModbus().AddLink(new("bus", "COM1") { Devices = [oven] })
                .AddHistory(new Dictionary<string, string> { [name] = value }));

        Assert.Equal(why == "", problems == "");
        Assert.Contains(why, problems, StringComparison.Ordinal);
    }
}
