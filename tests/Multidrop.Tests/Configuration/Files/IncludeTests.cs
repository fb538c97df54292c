namespace Multidrop.Tests.Configuration.Files;

public sealed class IncludeTests : PlantFolder
{
    [Theory]
    [InlineData("include \"sub/a.conf\"")]
    [InlineData(@"include ""sub\a.conf""")]
    [InlineData("include “sub/a.conf” # the rest")]
    [InlineData("include file(\"sub/a.conf\")")]
    [InlineData("include required(\"sub/a.conf\")")]
    [InlineData("include required( file( \"sub/a.conf\" ) )")]
    public void PathsAreRelativeToTheFileThatNamesThem(string include)
    {
        Write("sub/a.conf", "include \"b.conf\"");
        Write("sub/b.conf", "{ tags-file = lists/t.csv }");
        Write("sub/lists/t.csv", "name,address\nt,x\n");
        var plant = Read(Device(include));

        Assert.Equal("t@x", Tags(plant));
        Assert.Equal(["plant.hocon", "a.conf", "b.conf", "t.csv"], plant.Files.Select(Path.GetFileName));
    }

    [Fact]
    public void WhatIsIncludedMayBeOverriddenAndSeesItsOwnKeys()
    {
        Write("a.conf", "driver = y, own = 1, v = ${own}${outer}, tags { t = x }");

        var plant = Read(Device("include \"a.conf\"\ntags { t = y }") + "outer = 2, own = 3");

        Assert.Equal(("t@y", "y", "12"), (Tags(plant), OnlyDevice(plant).Driver, OnlyDevice(plant)["v"]));
    }

    [Theory]
    [InlineData("include \"gone.conf\"", "plant.hocon:2:1", "'gone.conf' does not exist")]
    [InlineData("include \"empty.conf\"", "plant.hocon:2:1", "is empty")]
    [InlineData("include \"comment.conf\"", "comment.conf:1:7", "half saved")]
    [InlineData("include \"cut.conf\"", "cut.conf:1:6", "never closed")]
    [InlineData("include \"circle.conf\"", "circle.conf:1:1", "plant.hocon -> circle.conf -> plant.hocon")]
    [InlineData("include \".\"", "plant.hocon:2:1", "is a folder")]
    [InlineData("include cut.conf", "plant.hocon:2:9", "in double quotes")]
    [InlineData("include file(\"cut.conf\"", "plant.hocon:2:24", "Write include")]
    [InlineData("include url(\"http://127.0.0.1/a\")", "plant.hocon:2:9", "Only files")]
    [InlineData("include \"http://127.0.0.1/a\"", "plant.hocon:2:9", "Only files")]
    [InlineData("include required(classpath(\"a\"))", "plant.hocon:2:18", "Only files")]
    public void ABadIncludeIsExplained(string include, string place, string words)
    {
        Write("empty.conf", "");
        Write("comment.conf", "# Line");
        Write("cut.conf", "tags { t = x");
        Write("circle.conf", "include \"plant.hocon\"");

        AssertProblem(Read(Device(include)), place, words);
    }

    [Fact]
    public void AMissingFileIsListedSoThatItCanBeWatched() =>
        Assert.Contains(Path.Combine(Folder, "gone.csv"), Read(Device("tags-file = gone.csv")).Files);
}
