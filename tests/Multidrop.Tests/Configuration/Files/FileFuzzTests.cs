using System.Text;
using CsCheck;
using Multidrop.Configuration;

namespace Multidrop.Tests.Configuration.Files;

[Trait("Category", "Fuzz")]
public sealed class FileFuzzTests : PlantFolder
{
    private const string Plant = """
        t { driver = x, v = [1, 2], tags { a = hr:1, b.c { address = "D1[2]", scale = 0.5 } } }
        multidrop.links { l { endpoint = tcp://h:1 # note
          devices { d = ${t} { v += 3, w = ${?t.v} [4], tags-file = tags.csv }, e { include "more.conf" } } } }
        """;

    private const string List = "sep=;\nTitle\nname;address;every (ms);scale;unit\na;hr:1;500;0,5;\"m;s\"\nb;40050;1s;1.234;\n";

    private static readonly Gen<string> HoconWord = Gen.OneOf(
        "{", "}", "[", "]", "=", ":", "+=", ",", ".", "\n", " ", "\"", "\"\"\"", "“", "'", "\\", "\\u00", "#", "//", "://",
        "${", "${?", "${t}", "${t.v}", "${multidrop}", "${multidrop.links.l.devices.d}", "null", "t", "v", "0", "tags",
        "address", "devices", "include ", "required(", "\"plant.hocon\"", "\"more.conf\"", "tags-file",
        "\"\\u0000\"", "\"\\ud800\"");

    private static readonly Gen<string> ListWord = Gen.OneOf(
        ";", ",", "\t", "\n", "\r", "\"", "\"\"", "=", "'", "“", " ", "#", ".", "-", "0", "1", "234", "E+", "s", "(", "ü",
        "sep=", "name", "address", "every", "scale");

    public FileFuzzTests()
    {
        Write("more.conf", "driver = y");
        Write("tags.csv", List);
    }

    [Fact]
    public void TheSamplesAreSound() => Assert.Empty(Read(Plant).Problems);

    [Fact]
    public Task ADamagedPlantFileIsReadOrExplained() => Fuzz(Damaged(Plant, HoconWord), text => Judge(() => Read(text)));

    [Fact]
    public Task ADamagedTagListIsReadOrExplained() => Fuzz(Damaged(List, ListWord), text => Judge(() => ReadList(text)));

    [Fact]
    public Task AnyBytesAreReadOrExplained() => Fuzz(
        Gen.Select(Gen.OneOf("", "EFBBBF", "FFFE", "FEFF", "FFFE0000"), Gen.Byte.Array[0, 40].Select(Convert.ToHexString))
            .Select((mark, rest) => mark + rest),
        hex =>
        {
            Judge(() => PlantFile.Read(Write("plant.hocon", Convert.FromHexString(hex))));
            Judge(() => ReadList(Convert.FromHexString(hex)));
        });

    [Fact]
    public Task AnyCellSurvivesBeingQuoted() => Fuzz(Gen.String[Gen.Char["ab,;\t|\" #=ü"], 0, 12], middle =>
    {
        var unit = $"x{middle}x";
        var plant = ReadList($"name,address,unit\na,b,\"{unit.Replace("\"", "\"\"", StringComparison.Ordinal)}\"\n");
        Assert.Equal(unit, Assert.Single(OnlyDevice(plant).Tags).Unit);
    });

    private static Gen<string> Damaged(string sample, Gen<string> word) =>
        Gen.Select(Gen.Int[0, sample.Length], Gen.Int[0, 6], word.Array[0, 4]).Array[1, 5].Select(edits =>
        {
            var text = new StringBuilder(sample);
            foreach (var (wanted, removed, words) in edits)
            {
                var at = Math.Min(wanted, text.Length);
                text.Remove(at, Math.Min(removed, text.Length - at)).Insert(at, string.Concat(words));
            }

            return text.ToString();
        });

    // CsCheck's own seed fixes only the first case, so the cases are drawn from one seeded generator.
    private static async Task Fuzz(Gen<string> inputs, Action<string> check)
    {
        var random = new PCG(1, 2026);
        for (var i = 0; i < PlantTesting.FuzzIterations; i++)
        {
            var input = inputs.Generate(random, null, out _);
            var failure = await Record.ExceptionAsync(() => Task.Run(() => check(input)).WaitAsync(TimeSpan.FromMinutes(1)));
            Assert.True(failure is null, $"Case {i}: {Words.Printable(input)}\n{failure}");
        }
    }

    private static void Judge(Func<PlantFile> read)
    {
        var before = GC.GetAllocatedBytesForCurrentThread();
        var plant = read();

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 32 << 20);
        Assert.True(plant.Links.Count > 0 || plant.Problems.Count > 0);
        Assert.All(plant.Problems, problem => Assert.DoesNotContain(problem.ToString(), char.IsControl));
        var devices = plant.Links.SelectMany(link => link.Devices).ToList();
        IEnumerable<NamedOptions> all = [.. plant.Links, .. devices, .. devices.SelectMany(device => device.Tags)];
        Assert.All(all, options => Assert.Empty(options.Values.Keys.Append("").Except(options.Places!.Keys)));
    }
}
