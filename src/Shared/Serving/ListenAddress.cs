using System.Net;
using Multidrop.Drivers;

namespace Multidrop.Serving;

/// <summary><c>[ADDRESS:]PORT</c>, as <c>--ui-listen</c> and <c>multidrop.http.listen</c> take it.</summary>
internal static class ListenAddress
{
    public const int UsualPort = 8485;

    public static IPEndPoint Parse(string text)
    {
        var colon = text.LastIndexOf(':');
        var host = colon < 0 ? "localhost" : text[..colon].Trim('[', ']');
        var address = host == "localhost" ? IPAddress.Loopback : IPAddress.TryParse(host, out var parsed) ? parsed : null;
        return address is null || (colon < 0 && !text.All(char.IsAsciiDigit))
            ? throw MultidropException.Invalid(
                $"'{text}' is not a place to listen. Give a port, or an IP address and a port, as in 0.0.0.0:8485.")
            : new(address, Values.ToInteger(text[(colon + 1)..], 0, (int)ushort.MaxValue));
    }
}
