using System.IO.Compression;

namespace Multidrop.Cli.Tests.Commands;

/// <summary>The rows are made up, in the shapes of published lists.</summary>
public sealed class ImportTests
{
    private const string Kepware = """
        Tag Name,Address,Data Type,Respect Data Type,Access,Scan Rate,Scaling,Raw Low,Raw High,Scaled Low,Scaled High,Unit
        "Silo.Level","40003",Word,1,RO,500,Linear,0,2000,10,60,"%"
        "Silo.Flow","300020",Float,1,R/W,1000,,,,,,
        """;

    private const string IoBroker =
        "_address\tname\ttype\tlen\tfactor\tformula\n30\tHeat (in/out)\tuint32sw\t2\t0,1\t\n40\tSerial\tstring\t4\t0\t\n";
    private const string HeatPump =
        "A title\nTitle;ID;Size;Factor;Min;Max;Mode\n\"Brine\";40015;s16;10;0;0;R\n\"Brine\";40016;s8;1;-5;5;R/W\n";
    private const string Functions =
        "Point Name,Modbus datatype,Function Code,Address,Unit\ngate,BIT,FC02,0,\nfill,FLOAT,FC04,0x10,=1+1\n";
    private const string Tables =
        "Title\tRegister type\tRegister\tDivision factor\tSize of variable\nBoiler\tMODBUS_INPUT_REGISTER\t8\t100\ts16\n";

    [Theory]
    [InlineData(Kepware, "",
        "name,address,every,scale,offset,unit,access silo.level,hr:2:u16,500ms,0.025,10,%,read " +
        "silo.flow,ir:19:f32:cdab,1000ms,,,,")]
    [InlineData(IoBroker, "--numbering wire --table ir",
        "name,address,scale heat-in-out,ir:30:u32:cdab,0.1 serial,ir:40:text(8),")]
    [InlineData(HeatPump, "--numbering conventional --column divisor=Factor",
        "name,address,scale,access,min,max brine,hr:14:i16,0.1,read,, brine-2,hr:15.0-7:i16,,,-5,5")]
    [InlineData(Functions, "--numbering wire", "name,address,unit gate,di:0, fill,ir:16:f32,'=1+1")]
    [InlineData(Tables, "--numbering one-based", "name,address,scale boiler,ir:7:i16,0.01")]
    public async Task AForeignListBecomesOneThatAPlantTakesWithoutAWarning(string list, string flags, string expected)
    {
        await using var bench = await Bench.StartAsync();

        var run = await ImportAsync(bench.Save("theirs.csv", list), flags);
        bench.Save("ours.csv", run.Output);
        var check = await ToolRun.RunAsync("check", bench.SavePlant("tags-file = ours.csv"));

        Assert.Equal((0, expected), (run.Status, string.Join(' ', run.Lines)));
        Assert.Equal((0, false), (check.Status, check.Output.Contains("warning", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData(Tables, "", "--numbering wire")]
    [InlineData(IoBroker, "--numbering wire", "--table hr")]
    [InlineData(HeatPump, "--numbering conventional", "--column \"divisor=Factor\"")]
    [InlineData(HeatPump, "--column divisor=Facter", "Did you mean 'Factor'?")]
    [InlineData("a,b\n1,2\n", "", "address=")]
    public async Task WhatTheFileLeavesOpenIsNotGuessed(string list, string flags, string advice)
    {
        await using var bench = await Bench.StartAsync();
        var run = await ImportAsync(bench.Save("theirs.csv", list), flags);
        Assert.Equal((2, ""), (run.Status, run.Output));
        Assert.Contains(advice, run.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public async Task EachRowThatIsLeftOutIsNamed()
    {
        await using var bench = await Bench.StartAsync();
        var run = await ImportAsync(
            bench.Save("theirs.csv", Functions + "clock,DATETIME,3,5,\nend,FLOAT,3,65535,\n"), "--numbering wire");
        Assert.Equal((1, 3), (run.Status, run.Lines.Length));
        Assert.Matches(@"Row 4 \(clock\).*'DATETIME'.*\n.*Row 5 \(end\)", run.Errors);
    }

    [Fact]
    public async Task AWorkbookIsReadLikeAText()
    {
        const string Space = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
        const string Links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        static string Texts(params string[] cells) =>
            string.Concat(cells.Select(cell => $"<c t='inlineStr'><is><t>{cell}</t></is></c>"));
        await using var bench = await Bench.StartAsync();
        await using (var book = await ZipFile.OpenAsync(bench.PathOf("list.xlsx"), ZipArchiveMode.Create))
        {
            foreach (var (name, xml) in new[]
            {
                ("xl/workbook.xml",
                    $"<workbook {Space} xmlns:r='{Links}'><sheets><sheet name='A' sheetId='1' r:id='a'/></sheets></workbook>"),
                ("xl/_rels/workbook.xml.rels",
                    "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>" +
                    $"<Relationship Id='a' Type='{Links}/worksheet' Target='a.xml'/></Relationships>"),
                ("xl/a.xml", $"<worksheet {Space}><sheetData><row>{Texts("Name", "Adresse", "Multiplikator")}</row>" +
                    $"<row>{Texts("Zähler")}<c><v>30002</v></c><c><v>1.125</v></c></row></sheetData></worksheet>"),
            })
            {
                await using var part = new StreamWriter(await book.CreateEntry(name).OpenAsync());
                await part.WriteAsync(xml);
            }
        }

        Assert.Equal(["name,address,scale", "zähler,ir:1,1.125"],
            (await ImportAsync(bench.PathOf("list.xlsx"), "--numbering conventional")).Lines);
    }

    [Fact]
    public async Task ExploringShowsEveryFormAndBothNeighbours()
    {
        await using var bench = await Bench.StartAsync();
        bench.Modbus["hr:9:f32:cdab"] = 231.1f;

        var run = await bench.RunAsync("read", "--explore", "40011");

        Assert.Matches(@"^ +hr:9 +hr:10 +hr:11\n", run.Output);
        Assert.Matches(@"\nf32:cdab +231\.1 ", run.Output);
        Assert.Matches(@"^ +hr:0 +hr:1\n", (await bench.RunAsync("read", "--explore", "hr:0")).Output);
    }

    private static Task<ToolRun> ImportAsync(string path, string flags) =>
        ToolRun.RunAsync(["import", path, "--driver", "modbus-tcp", .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);
}
