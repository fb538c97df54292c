using System.Text;
using CsCheck;
using Multidrop.Drivers;
using Multidrop.Transports;

namespace Multidrop.Tests.Transports;

public sealed class SlcanCodecTests
{
    private const int Iterations = 2000;

    private static readonly Gen<CanFrame> Frames =
        from isExtended in Gen.Bool
        from isRemote in Gen.Bool
        from identifier in Gen.Int[0, isExtended ? 0x1FFFFFFF : 0x7FF]
        from data in Gen.Byte.Array[0, 8]
        select new CanFrame(identifier, isRemote ? new byte[data.Length] : data) { IsExtended = isExtended, IsRemote = isRemote };

    private static readonly Gen<byte[]> Garbage =
        Gen.OneOf(Gen.Byte, Gen.Char["tTrRzZ\r\a00112289AFf"].Select(letter => (byte)letter)).Array[0, 200];

    [Theory]
    [InlineData("t40781B00000000000000\r", "000004071B00000000000000")]
    [InlineData("t70517F\r", "000007057F")]
    [InlineData("t0000\r", "00000000")]
    [InlineData("r7051\r", "4000070500")]
    [InlineData("T1FFFFFFF2AB01\r", "9FFFFFFFAB01")]
    [InlineData("R000001230\r", "C0000123")]
    public void FramesHaveLawicelsLayout(string line, string hex)
    {
        Assert.Equal(line, Encoding.ASCII.GetString(SlcanCodec.Encode(CanBus.Outgoing(Convert.FromHexString(hex)))));
        Assert.Equal(hex, Convert.ToHexString(Assert.Single(Decode(line)).Frame.ToBytes()));
    }

    [Theory]
    [InlineData("t70517fEA5F\r")]
    [InlineData("t70517F\r\n")]
    [InlineData("\0\u00FFt12t70517F\r")]
    public void TimeStampsLowerCaseAndLeadingNoiseAreTolerated(string line) =>
        Assert.Equal([0, 0, 7, 5, 0x7F], Assert.Single(Decode(line)).Frame.ToBytes());

    [Theory]
    [InlineData("t")]
    [InlineData("t705")]
    [InlineData("t70517")]
    [InlineData("t70517F0")]
    [InlineData("t70517F00")]
    [InlineData("t7051 F")]
    [InlineData("t80017F")]
    [InlineData("t7059000000000000000000")]
    [InlineData("r705F")]
    [InlineData("T200000000")]
    [InlineData("TFFFFFFFF0")]
    [InlineData("T00000001800000000000000000000000000000000")]
    public void ADamagedFrameIsNoFrame(string line) => Assert.Equal(SlcanKind.Text, Assert.Single(Decode(line + "\r")).Kind);

    [Fact]
    public void AnswersAndCommandsAreToldApart()
    {
        var messages = Decode("\rz\rZ\r\aS4\r");

        Assert.Equal(
            [SlcanKind.Accepted, SlcanKind.Accepted, SlcanKind.Accepted, SlcanKind.Refused, SlcanKind.Text],
            messages.Select(message => message.Kind));
        Assert.Equal("S4", messages[^1].Text);
    }

    [Fact]
    public void AnyFrameIsReadBackAfterAnyGarbage()
    {
        var random = new PCG(1, 2);
        for (var count = 0; count < Iterations; count++)
        {
            var frame = Frames.Generate(random, null, out _);
            var messages = Decode([.. Garbage.Generate(random, null, out _), .. SlcanCodec.Encode(frame)]);

            Assert.Equal(frame.ToBytes(), messages[^1].Frame.ToBytes());
            Assert.All(messages, message => Assert.True(CanBus.IsValid(message.Frame)));
        }
    }

    [Fact]
    public void AFrameThatLostOneCharacterIsNeverTakenForAnother()
    {
        var random = new PCG(3, 4);
        for (var count = 0; count < Iterations; count++)
        {
            var line = SlcanCodec.Encode(Frames.Generate(random, null, out _));
            for (var lost = 0; lost < line.Length; lost++)
            {
                Assert.DoesNotContain(
                    Decode([.. line[..lost], .. line[(lost + 1)..]]), message => message.Kind == SlcanKind.Frame);
            }
        }
    }

    [Fact]
    public void AnEndlessLineIsCutShort() =>
        Assert.InRange(Assert.Single(Decode(new string('0', 1_000_000) + "\r")).Text.Length, 1, 32);

    private static List<SlcanMessage> Decode(string text) => Decode(Encoding.Latin1.GetBytes(text));

    private static List<SlcanMessage> Decode(byte[] bytes) => [.. bytes.Select(new SlcanCodec().Push).OfType<SlcanMessage>()];
}
