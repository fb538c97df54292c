using System.Diagnostics;
using CsCheck;

namespace Multidrop.Cluster.Tests;

public sealed class CodecTests
{
    private static readonly MultidropException Failure =
        new(ErrorKind.OutcomeUnknown, "Unknown.", new MultidropException(ErrorKind.Timeout, "Late."))
        {
            Code = 7,
            Link = "line",
            Device = "plc",
            Station = 0,
            Sent = new byte[] { 1, 2 },
            Received = new byte[] { 3 },
        };

    private static readonly NodeMessage[] Messages =
    [
        new Claim("a:1", 2, 3, new(4), [5, 6]),
        new Grant("a:1", 2, 3, new(4), true, false, [5]),
        new Report("a:1", new(2), [3, 4], [4]),
        new Assignment("a:1", new(2), [3]),
        new Segment("a:1", 2, true, 3, 4, new(5), new(6), [7]),
        new Hangup("a:1", 2, false),
    ];

    private static readonly Note[] Notes =
    [
        new CallNote(1, "plc", 2, "read", [3], new(4), new(5),
            ActivityContext.Parse($"00-{new string('a', 32)}-{new string('b', 16)}-01", "k=v")),
        new CancelNote(1),
        new RefreshNote(["plc"]),
        new ResultNote(1, [2]),
        new FailureNote(1, Failure),
        new FailureNote(1, null),
        new ProgressNote(1, new(2, 3)),
        new OverflowNote(1),
        new UpdatesNote(
        [
            new Roster(new Dictionary<string, long> { ["plc"] = 1 }),
            new DeviceStatus(DateTimeOffset.UnixEpoch, "line", "plc", DeviceState.Offline) { Error = Failure },
            new Sample(DateTimeOffset.UnixEpoch, "plc", "oven", null) { Error = Failure, Unit = "°C" },
            new Sample(DateTimeOffset.UnixEpoch, "other", "oven", new object[] { 1.5f, "x" }),
            new DeviceEvent(
                DateTimeOffset.UnixEpoch, "other", "key-pressed", new Dictionary<string, object?> { ["key"] = 3, ["none"] = null }),
        ]),
    ];

    [Fact]
    public void EveryMessageAndNoteArrivesAsItWasSent()
    {
        Assert.All(Messages, message => Assert.Equal(
            Contents.Of(message), Contents.Of(
                NodeSerializer.Decode(NodeSerializer.Encode(message), NodeSerializer.ManifestOf(message)))));
        Assert.All(Notes, note => Assert.Equal(Contents.Of(note), Contents.Of(Note.Decode(note.Encode()))));
    }

    /// <summary>If this fails, nodes of two releases would misread each other: raise the version with the fingerprint.</summary>
    [Fact]
    public void TheFormatIsThatOfItsVersion()
    {
        byte[] all = [.. Messages.SelectMany(NodeSerializer.Encode), .. Notes.SelectMany(note => note.Encode())];
        Assert.Equal("1 A9614ADAF142B616",
            $"{NodeSerializer.Version} {Convert.ToHexString(System.Security.Cryptography.SHA256.HashData(all))[..16]}");
    }

    [Theory]
    [InlineData("claim/2", "another version")]
    [InlineData("Multidrop.Cluster.Claim, Multidrop.Cluster", "another version")]
    [InlineData("System.Object/1", "cannot be read")]
    public void AnUnknownManifestIsRefused(string manifest, string words) =>
        Assert.Contains(
            words, Assert.IsType<Unreadable>(NodeSerializer.Decode(NodeSerializer.Encode(Messages[0]), manifest)).Reason);

    [Fact]
    public void TheReportOfTheLargestPlantFitsAFrame() => Assert.InRange(
        NodeSerializer.Encode(new Report(new('n', 260), default, new long[Limits.Links], new long[Limits.Links]))
            .Length, 0, AkkaSettings.FrameBytes - 4096);

    [Fact]
    public void ValuesKeepTheirTypes()
    {
        object[] scalars =
        [
            true, (byte)1, (sbyte)-1, (short)-2, (ushort)2, -3, 3u, long.MinValue, ulong.MaxValue, float.NaN, -0.0, 0.1m,
            "Grüße\0", 'x',
            TimeSpan.MaxValue, DateOnly.MaxValue, TimeOnly.MaxValue, new DateTime(5, DateTimeKind.Local), new DateTimeOffset(
                2026, 1, 2, 3, 4, 5, 3600.Seconds()),
        ];
        foreach (var value in scalars)
        {
            var array = Array.CreateInstance(value.GetType(), 1);
            array.SetValue(value, 0);
            Assert.All(new[] { value, array, scalars }, sent =>
                Assert.Equal((sent.GetType(), Contents.Of(sent)), (Carry(sent)!.GetType(), Contents.Of(Carry(sent)))));
        }

        Assert.Equal("link-down", Carry(DeviceState.LinkDown));
        Assert.Equal(new object[] { 1, 2 }, Carry(new List<int> { 1, 2 }));
    }

    [Fact]
    [Trait("Category", "Fuzz")]
    public void DamagedBytesAreRefusedInOneWay() => Gen.Int.Sample(seed =>
    {
        var random = new Random(seed);
        byte[] Damage(byte[] bytes)
        {
            for (var left = random.Next(1, 4); left > 0; left--)
                bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
            return bytes[..(random.Next(4) == 0 ? random.Next(bytes.Length) : bytes.Length)];
        }

        Assert.All(Messages, message => Assert.True(
            NodeSerializer.Decode(
                Damage(NodeSerializer.Encode(message)), NodeSerializer.ManifestOf(message)) is NodeMessage or Unreadable));
        Assert.All(Notes, note =>
        {
            var error = Record.Exception(() => Note.Decode(Damage(note.Encode())));
            Assert.True(error is null or InvalidDataException, error?.ToString());
        });
    }, seed: "0000000000000", iter: PlantTesting.FuzzIterations);

    private static object? Carry(object value) =>
        Binary.Decode(Binary.Encode(writer => writer.WriteValue(value)), reader => reader.ReadValue());
}
