using CsCheck;
using Multidrop.History.Codec;
using Multidrop.Testing;

namespace Multidrop.History.Tests;

public sealed class CodecTests
{
    private static readonly Gen<object> AnyValue = Gen.OneOf(
        Gen.Long.Select(bits => (object)BitConverter.Int64BitsToDouble(bits)),
        Gen.Select(Gen.Int, Gen.Int[0, 11], (whole, decimals) => (object)(whole / Math.Pow(10, decimals))),
        Gen.Int.Select(bits => (object)BitConverter.Int32BitsToSingle(bits)),
        Gen.Float.Select(value => (object)(double)value),
        Gen.OneOf(new object[] { -0.0, 0.0, double.NaN, double.NegativeInfinity, double.Epsilon, true, "", "\uD800" }),
        Gen.ULong.Select(value => (object)value),
        Gen.Long.Select(value => (object)value),
        Gen.Short.Select(value => (object)value),
        Gen.Byte.Select(value => (object)value),
        Gen.String.Select(value => (object)value),
        Gen.Short.Array[0, 5].Select(value => (object)value),
        Gen.Bool.Array[0, 5].Select(value => (object)value),
        Gen.String.Array[0, 3].Select(value => (object)value));

    [Fact]
    [Trait("Category", "Fuzz")]
    public void AnyValuesAtAnyTimesComeBackBitForBit() =>
        Gen.Select(Gen.Int[0, 1_000_000], Gen.Long[-60_000_000_000_000, 250_000_000_000_000], AnyValue, Gen.Bool)
            .List[0, 40].Sample(
            all =>
            {
                var writer = new ValueWriter();
                foreach (var (tag, time, value, isHeld) in all)
                    writer.Write(tag, StoredValue.Of(time, value) with { IsHeld = isHeld });

                var reader = new ValueReader(writer.Seal());
                foreach (var (tag, time, value, isHeld) in all)
                {
                    var (number, read) = (reader.ReadTagNumber(), reader.Read());
                    Assert.Equal(
                        (tag, time, isHeld, StoredValue.Of(time, value).Bits), (number, read.Time, read.IsHeld, read.Bits));
                    Assert.Equal(value, read.ToObject());
                    Assert.IsType(value.GetType(), read.ToObject());
                }

                Assert.False(reader.HasMore);
            },
            iter: PlantTesting.FuzzIterations);

    [Theory]
    [InlineData("scaled", 2.1)]
    [InlineData("f32", 4.1)]
    [InlineData("counter", 2.1)]
    public void ASlowlyChangingValueTakesFewBytes(string kind, double most)
    {
        const int Count = 10_000;
        var (writer, random) = (new ValueWriter(), new Random(1));
        for (var i = 0; i < Count; i++)
        {
            var real = 180 + (20 * Math.Sin(i / 300.0));
            object value = kind switch
            {
                "scaled" => Math.Round(real, 1),
                "f32" => (float)real,
                _ => (1UL << 60) + (ulong)(7 * i),
            };
            writer.Write(StoredValue.Of(1_800_000_000_000 + (1000 * i) + random.Next(10), value));
        }

        Assert.InRange(writer.Length, Count, most * Count);
    }

    [Fact]
    public void TheChecksumIsCrc32C() => Assert.Equal(0xE3069283, Checksum.Of("123456789"u8));
}
