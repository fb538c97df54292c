using System.Text;
using Multidrop.Testing;

namespace Multidrop.Deutschmann.Tests;

public sealed class FileTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public static string Backup => Repository.PathOf("tests/Multidrop.Deutschmann.Tests/Samples/backup-v1.json");

    private static string Text => File.ReadAllText(ProgramTests.Sample).ReplaceLineEndings("\r\n");

    public void Dispose() => folder.Dispose();

    [Fact]
    public void TheVersion1ProgramMeansWhatItAlwaysDid()
    {
        var program = ProgramFile.Load(ProgramTests.Sample);
        Assert.Equal((2, 360), (program.Number, program.Range));
        Assert.Equal([new(1, 10, 40), new(1, 300, 5), new(2, 90, null, 50.Ms()), new(12, 180, 270),
            new(1, 0, 1000) { IsAnalog = true }], program.Cams);
        Assert.Equal([new(1, 9.Ms(), 12.Ms()), new(12, TimeSpan.FromMicroseconds(1500), 2.Ms(), UpdateDirection.Positive, 4)],
            program.DeadTimes);
        Assert.Equal(
            [Hex.Parse("83 41 42 64 00 24 0A"), Hex.Parse("44 01 20 00 00 0D 00")],
            program.Rules().Select(rule => LogicCodec.Encode(rule, firstOperand: 1)));
        Assert.Equal([new(1, "Leimdüse"), new(2, "Knife, 3/4\""), new(12, "007")], program.OutputNames());
    }

    [Fact]
    public void TheVersion1BackupMeansWhatItAlwaysDid()
    {
        var image = BackupFile.Load(Backup);
        Assert.Equal(new("SIM", 2, "312t", 1), image.Controller);
        Assert.Equal(Hex.Parse("0010 430A 0001 0001 000064 00012C 00F0"), image.Data);
        Assert.Equal(File.ReadAllText(Backup).ReplaceLineEndings("\n"), Encoding.UTF8.GetString(BackupFile.Format(image)));
    }

    [Fact]
    public void AFileCutShortAnywhereIsRefused()
    {
        var (program, backup) = (Text.TrimEnd(), File.ReadAllText(Backup).TrimEnd());
        for (var length = 0; length < program.Length; length++)
            Assert.Throws<MultidropException>(() => ProgramFile.Parse(program[..length], "a"));
        for (var length = 0; length < backup.Length; length++)
            Assert.Throws<MultidropException>(() => BackupFile.Parse(backup[..length], "b"));
    }

    [Theory]
    [InlineData("\r\n", ",,,\r\n")]
    [InlineData("\r\n", "\r\n,,,,,\n\n")]
    [InlineData("format,", "sep=,\r\nLine 4, cartoner\r\nformat,")]
    [InlineData("cam,1,10,40", "cam;1;10;40;;")]
    [InlineData("cam,1,10,40", "CAM\t1\t10\t40")]
    [InlineData("cam,1,10,40", "\"cam\", \"1\" , 10.0 , 40")]
    [InlineData("cam,1,10,40", ",cam,1,10,40")]
    [InlineData("cam,1,10,40", "# an \"open quote, and a comma\r\ncam,1,10,40")]
    [InlineData("cam,1,10,40", "cam,1,10,40,,# shortened for the new carton")]
    [InlineData("dead-time,12,1500 us,2 ms,positive,4", "dead-time;12;1,5 ms;0.002s;Positive;4")]
    [InlineData("1500 us", "1500µs")]
    [InlineData(",always,0", "")]
    [InlineData("Leimdüse", "Leimdu\u0308se")]
    [InlineData("'007", "007")]
    public void WhatEditorsAndSpreadsheetsDoChangesNothing(string from, string to) =>
        Assert.Equal(Text, ProgramFile.Format(ProgramFile.Parse(Text.Replace(from, to, StringComparison.Ordinal), "a")));

    [Theory]
    [InlineData("utf-16")]
    [InlineData("iso-8859-1")]
    public void AnotherEncodingChangesNothing(string encoding)
    {
        File.WriteAllText(folder["a.csv"], Text, Encoding.GetEncoding(encoding));
        Assert.Equal(Text, ProgramFile.Format(ProgramFile.Load(folder["a.csv"])));
    }

    [Theory]
    [InlineData("program,1\r", "program,2\r", "line 1: The file has format version 2")]
    [InlineData("cam,1,10,40", "cma,1,10,40", "line 5: A row cannot begin with 'cma'")]
    [InlineData("cam,1,10,40", "cam,1,,40", "line 5: The on-point is ''")]
    [InlineData("cam,1,10,40", "cam,1,10", "line 5: A row 'cam' has this form")]
    [InlineData("cam,1,10,40", "cam,1,10,1,024", "line 5: A row 'cam' has this form")]
    [InlineData("cam,1,10,40", "cam;1;10;1.000", "thousands separators")]
    [InlineData("cam,1,10,40", "cam,1,10,10", "line 5: On and off are both 10")]
    [InlineData("cam,1,10,40", "cam,1,300,310", "line 6: The cam of output 1 at 300 is already given in line 5")]
    [InlineData("cam,1,10,40", "cam,1,4,40", "overlaps the one at 4")]
    [InlineData("9 ms", "9", "with its unit")]
    [InlineData("1500 us", "1.500 ms", "thousands or decimals")]
    [InlineData("shift0", "shift0 xor cam1", "line 15")]
    [InlineData("\nend\r", "\nend\r\ncam,9,1,2\r", "line 21: This row stands below 'end'")]
    [InlineData("format,", "cam,9,1,2\r\nformat,", "must come first")]
    [InlineData("program,2\r\n", "", "program,NUMBER is missing")]
    public void AMistakeIsNamedWithItsLine(string from, string to, string complaint) => Assert.Contains(
        complaint, Assert.Throws<MultidropException>(() =>
            ProgramFile.Parse(Text.Replace(from, to, StringComparison.Ordinal), "a")).Message);

    [Theory]
    [InlineData("430A", "430B", "SHA-256")]
    [InlineData("\"version\": 1", "\"version\": 2", "format version 2")]
    [InlineData("cam-backup", "panel-backup", "no backup of a cam controller")]
    [InlineData("\"length\": 16,", "", "damaged")]
    public void ADamagedOrNewerBackupIsRefused(string from, string to, string complaint) => Assert.Contains(
        complaint,
        Assert.Throws<MultidropException>(() =>
            BackupFile.Parse(File.ReadAllText(Backup).Replace(from, to, StringComparison.Ordinal), "b")).Message);
}
