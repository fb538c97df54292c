namespace Multidrop.ModbusServer.Tests;

[Trait("Category", "Fuzz")]
public sealed class FuzzTests
{
    private const string Units = """
        units {
          1.device = a
          2 { device = b, max-age = 1s }
          3 {
            gaps = zero
            map { "hr:0:f32" = "c/x", "hr:2:bcd16" = "c/y", "hr:3.1" = "c/z", "hr:4:text(3)" = "c/t", "coil:1" = "c/z" }
            quality."ir:0.2" = "c/x"
          }
        }
        """;

    private const string Tags = """
        line { allow-destructive = off, late-window = 200ms, every = 10s }
        line.devices.c.tags {
          x { address = "hr:0:f32", access = read-write }
          y { address = "hr:2", access = read-write }
          z { address = "coil:0", access = read-write }
          t { address = "hr:4:text(3)", access = read-write }
        }
        """;

    private static readonly string[] Seeds =
    [
        "01 0000 0009", "02 0000 0001", "03 0000 0006", "04 0000 0001", "05 0001 FF00", "06 0002 0012", "07", "08 0000 1234",
            "0B",
        "0F 0001 0001 01 01", "10 0000 0004 08 3FC0 0000 0012 0002", "10 0004 0002 04 4142 4300", "11", "14 07 06 0001 0000 0002",
        "15 09 06 0001 0000 0001 0001", "16 0000 00FF 0100", "17 0000 0001 0000 0001 02 0001", "18 0009", "2B 0E 01 00", "41 00",
    ];

    [Theory]
    [InlineData("on")]
    [InlineData("off")]
    public void AnyRequestGetsOneReplyOfItsFunctionAndCostsNoTimeout(string writes) => Bench.Run(
        $"{Units}\nwrites = {writes}",
        async bench =>
        {
            var (random, client, served) = (new Random(1), bench.Connect(), 0);
            for (var i = 0; i < 4 * PlantTesting.FuzzIterations; i++)
            {
                var pdu = Mutate(Frames.Bytes(Seeds[random.Next(Seeds.Length)]), random);

                // Only silence ends a vendor's function on RTU, so the simulator cannot hear all of those.
                var unit = Seeds.Any(seed => Frames.Bytes(seed)[0] == pdu[0]) && pdu[0] is not (0x41 or 0x2B)
                    ? random.Next(1, 5) : 3;
                var reply = await client.AskAsync(unit, Frames.Spell(pdu));

                Assert.Matches($"^({pdu[0]:X2}( ..)+|{pdu[0] | 0x80:X2} (0[1-4A]))$", reply);
                served += reply.StartsWith($"{pdu[0] & 0x7F:X2}", StringComparison.Ordinal) ? 1 : 0;
            }

            Assert.InRange(served, PlantTesting.FuzzIterations / 4, int.MaxValue);
            Assert.Equal(writes == "on", bench.Records.Exists(record => record.Error is null));
            Assert.DoesNotContain(bench.Log, line => line.Contains("failed on", StringComparison.Ordinal));
        },
        Tags);

    [Fact]
    public void AnyBytesInAnyPiecesChangeNothingAndLeaveNothingBehind() => Bench.Run(
        Units,
        async bench =>
        {
            var (random, replies) = (new Random(2), 0);
            for (var i = 0; i < PlantTesting.FuzzIterations; i++)
            {
                var client = bench.Connect();
                var frames = Enumerable.Range(0, random.Next(1, 40))
                    .SelectMany(n => Frames.Request(n, random.Next(5), Frames.Bytes(Seeds[random.Next(Seeds.Length)])));
                foreach (var piece in Mutate([.. frames], random, longest: 2000).Chunk(random.Next(1, 700)))
                {
                    client.Send(piece);
                    await bench.Time.Delay(random.Next(3).Ms());
                }

                await bench.Time.Delay(random.Next(50).Ms());
                client.Leave();
                Assert.All(client.Replies, reply => Assert.Equal(reply.Length - 6, Frames.Word(reply, 4)));
                replies += client.Replies.Count;
                await bench.Time.Delay(1.Seconds());
            }

            await bench.Time.Delay(5.Seconds() + TimeSpan.FromMinutes(2));
            Assert.InRange(replies, PlantTesting.FuzzIterations, int.MaxValue);
            Assert.All(bench.Records, record => Assert.Equal(ErrorKind.Denied, record.Error?.Kind));
            Assert.DoesNotContain(bench.Log, line => line.Contains("failed on", StringComparison.Ordinal));
            Assert.Empty(bench.Plant.Extensions.Single().Table!.Rows);
            Assert.Equal("03 02 00 00", await bench.Connect().AskAsync(1, "03 0000 0001"));
        },
        Tags);

    private static byte[] Mutate(byte[] bytes, Random random, int longest = 253)
    {
        var list = bytes.ToList();
        for (var changes = random.Next(3); changes > 0; changes--)
        {
            var at = random.Next(list.Count);
            var any = (byte)(random.Next(2) == 0 ? random.Next(256) : ((int[])[0, 1, 2, 0x7D, 0x7E, 0x80, 0xFF])[random.Next(7)]);
            switch (random.Next(6))
            {
                case 0:
                    list.InsertRange(at, Enumerable.Repeat(any, random.Next(2) == 0 ? 1 : random.Next(260)));
                    break;
                case 1:
                    list.RemoveRange(at + 1, list.Count - at - 1);
                    break;
                default:
                    list[at] = any;
                    break;
            }
        }

        return [.. list.Take(longest)];
    }
}
