namespace Multidrop.Tests.Tags;

public sealed class TypedValueTests
{
    private static Sample Of(object value) => new(default, "meter", "level", value);

    [Fact]
    public void AValueComesInAnyTypeThatHoldsIt()
    {
        Assert.Equal(65535, Of(ushort.MaxValue).As<int>());
        Assert.Equal(65535, Of(ushort.MaxValue).As<int?>());
        Assert.Equal(2.5f, Of(2.5).As<float>());
        Assert.Equal([1.0, 65535], Of(new ushort[] { 1, 65535 }).As<double[]>());
        Assert.Equal([1, 2], Of(new ushort[] { 1, 2 }).As<short[]>());
    }

    [Fact]
    public void AValueIsNeverRoundedOrWrapped()
    {
        Action[] lossy =
        [
            () => Of(2.5).As<int>(), () => Of(ushort.MaxValue).As<short>(), () => Of(new ushort[] { 1, 65535 }).As<short[]>(),
            () => Of((ushort)2).As<bool>(), () => Of("12").As<int>(), () => Of(new ushort[1]).As<int>(),
        ];

        Assert.All(
            lossy, read => Assert.Contains("'level'", Assert.Throws<MultidropException>(read).Message, StringComparison.Ordinal));
    }

    [Fact]
    public void ABadSampleThrowsItsError()
    {
        var bad = new Sample(default, "meter", "level", null) { Error = MultidropException.Refused(2, "No such address.") };

        var error = Assert.Throws<MultidropException>(() => bad.As<int>());

        Assert.Equal((ErrorKind.Refused, 2), (error.Kind, error.Code));
    }

    [Fact]
    public void AnEventGivesItsFieldsAndNamesThemWhenOneIsMisspelled()
    {
        var pressed = new DeviceEvent(default, "panel", "key-pressed", new Dictionary<string, object?> { ["key"] = 3 });

        Assert.Equal(3L, pressed.Field<long>("key"));
        Assert.Contains(
            "'key'", Assert.Throws<MultidropException>(() => pressed.Field<int>("keys")).Message, StringComparison.Ordinal);
    }
}
