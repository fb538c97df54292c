using System.Text;
using Multidrop.Configuration;

namespace Multidrop.Tests.Configuration.Files;

public sealed class EncodingTests : PlantFolder
{
    [Theory]
    [InlineData(65001, false)]
    [InlineData(65001, true)]
    [InlineData(1200, false)]
    [InlineData(1200, true)]
    [InlineData(1201, false)]
    [InlineData(1201, true)]
    [InlineData(12000, true)]
    [InlineData(1252, false)]
    public void EveryEncodingAndLineEndGivesTheSamePlant(int codePage, bool marked)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        foreach (var lineEnd in new[] { "\n", "\r\n", "\r", "\r\r\n" })
        {
            byte[] Saved(string text) => encoding.GetBytes((marked ? "\uFEFF" : "") + text.ReplaceLineEndings(lineEnd));
            Write("süd.csv", Saved("name;address;unit\nGröße\u00A0;x;€/m³\n"));
            var text = Device("# ß\ntags.t { address = „y“, unit = °C }\ntags-file = süd.csv");
            var plant = PlantFile.Read(Write("p.hocon", Saved(text)));

            Assert.Equal("t@y unit=°C; Größe@x unit=€/m³", Tags(plant));
            Assert.Equal(
                ["p.hocon:3:1", "süd.csv, row 2, column 1 (name)"], OnlyDevice(plant).Tags.Select(tag => Local(tag.Places![""])));
        }
    }

    [Theory]
    [InlineData(1251, "Печь")]
    [InlineData(936, "压力")]
    [InlineData(936, "°C")]
    [InlineData(949, "보일러")]
    public void AnotherCodePageIsRefusedInANameOrValueAndHarmlessInAComment(int codePage, string word)
    {
        byte[] Saved(string text) => CodePagesEncodingProvider.Instance.GetEncoding(codePage)!.GetBytes(text);
        PlantFile Plant(string body) => PlantFile.Read(Write("p.hocon", Saved(Device(body))));

        AssertProblem(ReadList(Saved($"name;address;unit\na;x;{word}\n")), "tags.csv, row 2, column 3 (unit)", "again as UTF-8");
        AssertProblem(Plant($"tags.a {{ address = x, unit = {word} }}"), "p.hocon:2:30", "again as UTF-8");
        AssertProblem(Plant($"tags.\"{word}\" = x"), "p.hocon:2:6", "again as UTF-8");
        Assert.Equal("a@x", Tags(ReadList(Saved($"name;address;comment\na;x;{word}\n"))));
        Assert.Equal("a@x", Tags(Plant($"tags.a = x # {word}")));
    }

    [Fact]
    public void WesternWordsWithManyAccentsAreNoOtherCodePage() => Assert.Equal(
        "Größe@x unit=°µm²; pressão@y unit=····",
        Tags(ReadList(Encoding.Latin1.GetBytes("name;address;unit\nGröße;x;°µm²\npressão;y;····\n"))));

    [Theory]
    [InlineData("610A6200000000", "tags.csv:2:2", "zero bytes")]
    [InlineData("6162C3", "tags.csv:1:3", "half saved")]
    [InlineData("FFFE610062", "tags.csv:1:2", "half saved")]
    [InlineData("C3BC0AFC0A", "tags.csv:2:1", "mixes encodings")]
    [InlineData("618161", "tags.csv:1:2", "U+0081")]
    [InlineData("611B5B", "tags.csv:1:2", "U+001B")]
    [InlineData("504B03041400", "tags.csv", "CSV UTF-8")]
    [InlineData("D0CF11E0A1B1", "tags.csv", "workbook")]
    public void WhatIsNotTextIsExplained(string hex, string place, string words) =>
        AssertProblem(ReadList(Convert.FromHexString(hex)), place, words);
}
