using System.Diagnostics;
using Multidrop.Configuration;
using Multidrop.Configuration.Files;

namespace Multidrop.Tests.Configuration.Files;

public sealed class FileLimitTests : PlantFolder
{
    [Fact]
    public void AHugeFileIsRefusedUnread()
    {
        var path = Write("plant.hocon", "");
        using (var file = File.OpenWrite(path))
            file.SetLength(Limits.FileBytes + 1L);

        AssertProblem(PlantFile.Read(path), "plant.hocon", "exceed 64 MiB");
    }

    [Theory]
    [InlineData("")]
    [InlineData("a\0b")]
    [InlineData(".")]
    [InlineData("/dev/zero")]
    public void WhatIsNoFileIsAProblem(string path) => Assert.Single(PlantFile.Read(path).Problems);

    [Fact]
    public void APipeIsNotWaitedFor()
    {
        if (OperatingSystem.IsWindows())
            return;
        var pipe = Path.Combine(Folder, "pipe");
        using (var maker = Process.Start("mkfifo", [pipe]))
            maker.WaitForExit();

        AssertProblem(PlantFile.Read(pipe), "pipe", "a pipe");
        AssertProblem(PlantFile.Read(File.CreateSymbolicLink(Path.Combine(Folder, "link"), pipe).FullName), "link", "a pipe");
    }

    [Theory]
    [InlineData("a {")]
    [InlineData("a.")]
    [InlineData("a = [{")]
    public void NestingIsBounded(string opening) => AssertLast("32 deep", Read(Lines(10_000, _ => opening, "")));

    [Fact]
    public void IncludesAreBoundedInDepth()
    {
        for (var i = 0; i < 20; i++)
            Write($"{i}.conf", $"include \"{i + 1}.conf\"");

        AssertLast("16 deep", Read("include \"0.conf\""));
    }

    [Fact]
    public void IncludesAreBoundedInNumber()
    {
        for (var i = 0; i < 10; i++)
            Write($"{i}.conf", i == 9 ? "{}" : Lines(10, _ => $"include \"{i + 1}.conf\""));

        AssertLast("10,000 files", Read("include \"0.conf\""));
    }

    [Theory]
    [InlineData("x", "${P}${P}", 40, "4,096 characters")]
    [InlineData("[x]", "${P} ${P}", 40, "4,096 characters")]
    [InlineData("x", "{ a = ${P}, b = ${P} }", 20, "100,000 settings")]
    [InlineData("x", "${P}", 1000, "64 deep")]
    public void SubstitutionsCannotBlowUp(string first, string next, int count, string words) => AssertLast(words, Read(
        Device($"v = ${{s{count}}}") + $"s0 = {first}\n" +
        Lines(count, i => $"s{i + 1} = {next.Replace("P", $"s{i}", StringComparison.Ordinal)}")));

    [Fact]
    public void LinksDevicesAndTagsAreBounded()
    {
        AssertLast("10,000 links", Read(Lines(Limits.Links + 1, i => $"multidrop.links.l{i}.endpoint = x")));
        string Devices(int count) => $"multidrop.links.l {{ endpoint = x\n{Lines(count, i => $"devices.d{i} = ${{t}}")} }}\n";
        AssertLast("1,000 devices", Read(Devices(Limits.DevicesOnLink + 1) + "t.driver = x"));
        Write("t.csv", "name,address\n" + Lines(1001, i => $"t{i},x"));
        AssertLast("1,000,000 tags", Read(Devices(1000) + "t { driver = x, tags-file = t.csv }"));
    }

    [Fact]
    public void TemplatesThatMultiplyAreBounded() => AssertLast("5,000,000 values", Read(
        $"list = [{Lines(2000, _ => "1")}]\nd {{ driver = x\n{Lines(100, i => $"v{i} = ${{list}}")} }}\n" +
        $"multidrop.links.l {{ endpoint = x\n{Lines(100, i => $"devices.d{i} = ${{d}}")} }}"));

    [Theory]
    [InlineData("t { address = \"hr:1\", unit = V }", 850_000, "5,000,000 values")]
    [InlineData("a.b.c.d = [1, 2, 3, 4, ${x}]", 510_000, "5,000,000 values")]
    [InlineData("t,x", 1_001_000, "1,000,000 rows")]
    public void WhatIsWrittenOutPastALimitIsRefusedWithoutBeingBuilt(string line, int count, string words)
    {
        var text = string.Concat(Enumerable.Repeat(line + "\n", count));
        Write("t.csv", words.EndsWith("rows", StringComparison.Ordinal) ? text : "");
        var path = Write("plant.hocon", words.EndsWith("rows", StringComparison.Ordinal) ? Device("tags-file = t.csv") : text);

        var before = GC.GetAllocatedBytesForCurrentThread();
        AssertLast(words, PlantFile.Read(path));

        // Its bytes and its text.
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 4 * text.Length);
    }

    [Theory]
    [InlineData("t { address = \"hr:1\", scale = 0.1 } # and, more, words", 6)]
    [InlineData("a.b = D100[5] // c d", 3)]
    [InlineData("\"a\": [tcp://host:502, ${x.y}]", 4)]
    public void TheQuickCountIsTheParsers(string text, int values)
    {
        Assert.Equal(-1, HoconSize.IndexPast(text, values));
        Assert.NotEqual(-1, HoconSize.IndexPast(text, values - 1));
    }

    [Fact]
    public void ATemplatesTagsAreReadOnceHoweverManyDevicesCopyThem()
    {
        var template = $"t {{ driver = x, tags {{ {Lines(2000, i => $"t{i} {{ address = x, unit = V }}")} }} }}\n";
        var devices = Lines(501, i => $"devices.d{i} = ${{t}}");
        var path = Write("plant.hocon", $"{template}multidrop.links.l {{ endpoint = x\n{devices} }}");

        var before = GC.GetAllocatedBytesForCurrentThread();
        AssertLast("1,000,000 tags", PlantFile.Read(path));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 32 << 20);
    }

    [Fact]
    public void NamesValuesAndLinesAreBounded()
    {
        AssertLast("200 characters", Read(Device(new string('k', Limits.NameLength + 1) + " = 1")));
        AssertLast("4,096 characters", Read(Device("v = " + new string('x', Limits.ValueLength + 1))));
        AssertLast("4,096 characters", ReadList("name,address\na," + new string('x', Limits.ValueLength + 1)));
        AssertLast("65,536 characters", ReadList(new string(',', Limits.TagListLineLength + 1)));
    }

    [Fact]
    public void OnlySoManyProblemsAreTold()
    {
        var plant = Read(Lines(1000, _ => "nonsense"));

        Assert.Equal(Limits.ProblemsTold + 1, plant.Problems.Count);
        AssertLast("after 200 problems", plant);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void TenTimesTheTagsAllocateAboutTenTimesAsMuch(bool inList)
    {
        long Allocated(int count)
        {
            Write("t.csv", "name;address;scale\n" + Lines(count, i => $"t{i};hr:{i};0,{i}"));
            var inline = Lines(count, i => $"tags.t{i} {{ address = hr:{i}, scale = 0.{i} }}");
            var path = Write("plant.hocon", Device(inList ? "tags-file = t.csv" : inline));
            var before = GC.GetAllocatedBytesForCurrentThread();
            Assert.Equal(count, OnlyDevice(PlantFile.Read(path)).Tags.Count);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.InRange(Allocated(20_000), 0, 13 * Allocated(2_000));
    }

    private static string Lines(int count, Func<int, string> line, string between = "\n") =>
        string.Join(between, Enumerable.Range(0, count).Select(line));

    private static void AssertLast(string words, PlantFile plant) =>
        Assert.Contains(words, plant.Problems[^1].Message, StringComparison.Ordinal);
}
