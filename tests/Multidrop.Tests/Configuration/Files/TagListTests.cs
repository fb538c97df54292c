namespace Multidrop.Tests.Configuration.Files;

public sealed class TagListTests : PlantFolder
{
    [Theory]
    [InlineData("name,address,every,scale\na,hr:1,0.5s,0.1\nb,40050,,\n")]
    [InlineData("name,address,every,scale\na,hr:1,0.5s,0.1\nb,40050\n")]
    [InlineData("name,address,every,scale\na,hr:1,0.5s,0.1\nb,40050,,")]
    [InlineData("name,address,every,scale\na,hr:1,\"0,5s\",\"0,1\"\nb,40050,,\n")]
    [InlineData("name;address;every;scale\na;hr:1;0,5s;0,1\nb;40050;;\n")]
    [InlineData("name\taddress\tevery\tscale\tunit\na\thr:1\t0,5s\t0,1\t\nb\t40050\t\t\t\n")]
    [InlineData("sep=;\nname;address;every;scale\na;hr:1;0,5s;0,1\nb;40050;;\n")]
    [InlineData("\"sep=^\"\nname^address^every^scale\na^hr:1^0,5s^0,1\nb^40050^^\n")]
    [InlineData("Tags, hall 2, east;;;\nSaved;20.12.2026\n\nname;address;every;scale\na;hr:1;0,5s;0,1\nb;40050;;\n")]
    [InlineData(";;;;;;\n;name;;address;every;scale;\n;;;;;;\n;a;;hr:1;0,5s;0,1;\n\n;b;;40050;;;\n;;;;;;\n")]
    [InlineData("No,Scale,Comment,Address,Name,Every\n1,0.1,\"x, \"\"y\"\"\nz\",hr:1,a,0.5s\n2,,3/4\" pipe,40050,b,\n,,end,,,\n")]
    [InlineData(" NAME , Address:, Every ,SCALE,Dead Band\n a , \"hr : 1\" , 0.5s , 0.1 ,\nb,40050,,,\n")]
    [InlineData("name;address;Every (s);scale\na;hr:1;0,5;0,1\nb;40050;;\n")]
    [InlineData("name;address;every [ms];scale\na;hr:1;0,5s;+0,1\nb;40050;;\n")]
    [InlineData("name;address;every_s;scale\n“a”;'hr:1;0,5;0,1\nb;=\"40050\";;\n")]
    [InlineData("name;address;every;scale\n# Oven, top\na;hr:1;0,5s;0,1\nname;address;every;scale\nb;40050;;\n")]
    public void EveryFormGivesTheSameTags(string list) =>
        Assert.Equal("a@hr:1 every=0.5s scale=0.1; b@40050", Tags(ReadList(list)));

    [Theory]
    [InlineData("offset", "1,234", "0,5", "1.234")]
    [InlineData("offset", "1.234", "0,5", "1234")]
    [InlineData("offset", "1.234", "0.5", "1.234")]
    [InlineData("offset", "1,234", "0.5", "1234")]
    [InlineData("offset", "0,125", "", "0.125")]
    [InlineData("offset", "−1.234,5", "", "-1234.5")]
    [InlineData("offset", "1,234.5", "", "1234.5")]
    [InlineData("offset", "1'234.5", "", "1234.5")]
    [InlineData("offset", "1\u202F234,5", "", "1234.5")]
    [InlineData("offset", "1.234.567", "", "1234567")]
    [InlineData("offset", "1,00E-03", "", "1.00E-03")]
    [InlineData("offset", "01.05.2026", "", "01.05.2026")]
    [InlineData("every", "1,500s", "0,5", "1.500s")]
    [InlineData("every", "500", "", "500")]
    [InlineData("unit", "1,5", "", "1,5")]
    public void NumbersAreHandedOnWithADecimalPoint(string column, string cell, string other, string value) =>
        Assert.Equal(value, OnlyDevice(ReadList($"name;address;{column};scale\na;x;{cell};\nb;y;;{other}\n")).Tags[0][column]);

    [Fact]
    public void APointInATimeSaysNothingAboutTheNumbers()
    {
        Assert.Equal(
            "a@x every=0.5s offset=2500 scale=0.1", Tags(ReadList("name;address;every;scale;offset\na;x;0.5s;0,1;2.500\n")));
        AssertProblem(
            ReadList("name;address;every;offset\na;x;0.5s;2.500\n"), "tags.csv, row 2, column 4 (offset)", "2500 or 2.500");
    }

    [Fact]
    public void ACommaSeparatedListHasDecimalPoints() =>
        Assert.Equal("a@x scale=1.125", Tags(ReadList("name,address,scale\na,x,1.125")));

    [Theory]
    [InlineData("name;address;Scale\na;x;1.234\n", "row 2, column 3 (Scale)", "could mean 1234 or 1.234")]
    [InlineData("name,address,scale\na,x,\"1,234\"\n", "row 2, column 3 (scale)", "could mean 1234 or 1.234")]
    [InlineData("name;address;scale\na;x;0,5\nb;x;0.5\n\nc;x;1,234\n", "row 5, column 3 (scale)", "could mean")]
    [InlineData("name;address;every;scale\na;x;1.500s;0,5\n", "row 2, column 3 (every)", "could mean 1500s or 1.500s")]
    [InlineData("name,address,scale,offset\na,x,0,5,2\n", "row 2, column 3 (scale)", "'0,5' looks like one number")]
    [InlineData("name,address,scale,offset\na,x,1,5,\n", "row 2, column 3 (scale)", "'1,5' looks like one number")]
    [InlineData("name,address,scale,unit\na,x,1,5\n", "row 2, column 3 (scale)", "looks like one number")]
    [InlineData("name,address,every\na,x,0,5s\n", "row 2, column 3 (every)", "'0,5s' looks like one number")]
    [InlineData("name,address\na,b,x\n", "row 2, column 3", "more cells than the header")]
    [InlineData("no;name;address\n1,a,x\n", "row 2, column 1 (no)", "as the header does")]
    [InlineData("name,address,scale,Scale\na,x,1,2\n", "row 1, column 4 (Scale)", "twice")]
    [InlineData("name,address,sacle\na,x,2\n", "row 1, column 3 (sacle)", "Did you mean 'scale'?")]
    [InlineData("name,address,Faktor\na,x,2\n", "row 1, column 3 (Faktor)", "Did you mean 'scale'?")]
    [InlineData("Name;Adresse\na;x\n", "row 1, column 2 (Adresse)", "Did you mean 'address'?")]
    [InlineData("name,unit\na,V\n", "row 1", "no column 'address'")]
    [InlineData("name,address,deadband (%)\na,x,2\n", "row 1, column 3 (deadband (%))", "percentage")]
    [InlineData("a,hr:1\nname,address\nz,hr:2\n", "row 1, column 2 (address)", "header comes later")]
    [InlineData("name,address\n,x\n", "row 2, column 1 (name)", "no name")]
    [InlineData("name,address\na,\n", "row 2, column 2 (address)", "no address")]
    [InlineData("name,address,note\na,x,\"open\nb,y,\n", "row 2, column 3 (note)", "not closed")]
    [InlineData("name,address,note\na,x,\"open\nb,y,\"shut\"\n", "row 2, column 3 (note)", "not closed")]
    [InlineData("name,address\n\"a\nb\",x\n", "row 2, column 1 (name)", "line break")]
    [InlineData("name,address\n", "row 1", "half saved")]
    [InlineData("name,address,scale\na,hr:1,2\nb,hr:4", "row 3", "half saved")]
    public void WhatIsAmbiguousIsRefusedWithItsPlace(string list, string place, string words) =>
        AssertProblem(ReadList(list), $"tags.csv, {place}", words);

    [Fact]
    public void AListWithoutAHeaderIsExplained() => AssertProblem(ReadList("a,hr:1\nb,hr:2\n"), "tags.csv", "no header");

    [Theory]
    [InlineData("01.03.2026", "a date")]
    [InlineData("2026-03-01 00:00:00", "a date")]
    [InlineData("3/1/26", "a date")]
    [InlineData("01. Mrz", "a date")]
    [InlineData("1-Mar", "a date")]
    [InlineData("Dec-10", "a date")]
    [InlineData("04:50", "a time")]
    [InlineData("4:50:00 AM", "a time")]
    [InlineData("4,00E+05", "a formatted number")]
    [InlineData("1E+10", "a formatted number")]
    [InlineData("40.050", "a formatted number")]
    [InlineData("40050,00", "a formatted number")]
    [InlineData("1", "leading zeros")]
    [InlineData("#NAME?", "an error")]
    public void AnAddressThatASpreadsheetHasChangedIsRefused(string cell, string words) =>
        AssertProblem(ReadList($"name;address\na;{cell}\n"), "tags.csv, row 2, column 2 (address)", words);

    [Theory]
    [InlineData("00001", "00001")]
    [InlineData("400050:f32", "400050:f32")]
    [InlineData("X1E2", "X1E2")]
    [InlineData("D 100 : I16 [ 5 ]", "D100:I16[5]")]
    [InlineData("hr:4  9", "hr:4  9")]
    public void AnAddressLosesOnlyItsSpaces(string cell, string address) =>
        Assert.Equal($"a@{address}", Tags(ReadList($"name;address\na;{cell}\n")));

    [Fact]
    public void EachCellHasItsPlaceAndGoodRowsAreKept()
    {
        var plant = ReadList("Title\n\nAddress;Name;Unit\n;bad;\nx;good;V\n");

        var places = Assert.Single(plant.Links[0].Devices[0].Tags).Places!;
        Assert.Single(plant.Problems);
        Assert.Equal("tags.csv, row 5, column 2 (Name)", Local(places[""]));
        Assert.Equal("tags.csv, row 5, column 1 (Address)", Local(places["address"]));
        Assert.Equal("tags.csv, row 5, column 3 (Unit)", Local(places["unit"]));
        Assert.False(places.ContainsKey("scale"));
    }
}
