using System.Text;
using CsCheck;
using Multidrop.Drivers;
using Multidrop.Testing;

namespace Multidrop.Text.Tests;

public sealed class PatternTests
{
    [Theory]
    [InlineData("{v:number} kg", "-   12.50 kg", -12.5)]
    [InlineData("{v:number}{unit:text}", "+1.5E2kg", 150.0)]
    [InlineData("{_:text} {v:number}", "ST - 5", -5.0)]
    [InlineData(">{_:number(7)}{v:number(7)}", ">+05.123-04.153", -4.153)]
    [InlineData("{{{v:hex(4)}}}", "{00fF}", 255L)]
    [InlineData("{v:text}", "A.*[b", "A.*[b")]
    [InlineData("{v:number} kg", "12,5 kg", null)]
    [InlineData("{v:number(5)}", "1.2.3", null)]
    [InlineData("{v:integer}", "99999999999999999999", null)]
    [InlineData("{v:hex}", "FFFFFFFFFFFFFFFF", null)]
    public void ALineGivesItsValueOrNone(string pattern, string line, object? value) =>
        Assert.Equal(value, Pattern.Parse(pattern).Match(line)?.Values["v"]);

    [Theory]
    [InlineData("{v:number(7.2)}", "-1.5", "-001.50")]
    [InlineData("{v:number}", "1e-7", "0.0000001")]
    [InlineData("{v:hex(2)}", "10", "0A")]
    [InlineData("{v:number(.1)}", "1.25", null)]
    [InlineData("{v:number}", "NaN", null)]
    [InlineData("{v:integer(2)}", "100", null)]
    [InlineData("{v:text}", "a\rT", null)]
    public void AValueIsSentExactlyOrRefused(string pattern, string value, string? line)
    {
        string Format() => Pattern.Parse(pattern).Format(_ => value);

        if (line is null)
            Assert.Equal(ErrorKind.Invalid, Assert.Throws<MultidropException>(Format).Kind);
        else
            Assert.Equal(line, Format());
    }

    [Theory]
    [InlineData("sum", "$012", "B7")]
    [InlineData("xor", "123456789", "31")]
    [InlineData("lrc", "123456789", "23")]
    [InlineData("modbus", "123456789", "4B37")]
    [InlineData("xmodem", "123456789", "31C3")]
    [InlineData("nmea", "$GPGLL,4916.45,N,12311.12,W,225444,A", "*31")]
    public void ChecksumsHaveTheirKnownValues(string kind, string line, string checksum)
    {
        var format = new LineFormat([13], Values.ToChoice<Checksum>(kind));

        Assert.Equal($"{line}{checksum}\r", Encoding.ASCII.GetString(format.Wrap(line)));
        Assert.Null(format.Unwrap(Encoding.ASCII.GetBytes($"{line}1{checksum}\r")));
    }

    [Theory]
    [InlineData("3B", "A;B")]
    [InlineData("23 23", "A#")]
    public void NoLineHoldsItsTerminator(string terminator, string line) =>
        Assert.Throws<MultidropException>(() => new LineFormat(LineFormat.ParseTerminator(terminator), Checksum.None).Wrap(line));

    // Backtracking would try more ways than any machine could finish.
    [Fact]
    public void AHostileLineDoesNotStallAPattern() =>
        Assert.Null(Pattern.Parse(string.Concat(Enumerable.Repeat("{_:text},", 20)) + "!").Match(new(',', 1000)));

    [Fact]
    [Trait("Category", "Fuzz")]
    public void AnyTextIsAPatternOrIsRefusedInWords()
    {
        string[] parts = ["{", "}", "{a:number}", "{b:text(3)}", "{c:", "hex", "(", ")", "99999999999", ".", "\\", "Ω", "\n"];
        Gen.Int[0, parts.Length - 1].Array[0, 6].Sample(
            picks => Assert.True(
                Record.Exception(() => Pattern.Parse(string.Concat(picks.Select(pick => parts[pick]))).Match("1.5"))
                    is null or MultidropException { Kind: ErrorKind.Invalid }),
            seed: "0000000000001",
            iter: PlantTesting.FuzzIterations,
            threads: 1);
    }
}
