namespace Multidrop.Transports;

/// <summary>
/// Separates a Telnet stream (RFC 854) into data, negotiations and subnegotiations, in whatever pieces it comes.
/// </summary>
/// <param name="onNegotiation">Takes a verb such as <see cref="Do"/>, and its option.</param>
/// <param name="onSubnegotiation">Takes an option followed by its parameters.</param>
internal sealed class TelnetCodec(Action<byte, byte> onNegotiation, Action<byte[]> onSubnegotiation)
{
    public const byte Will = 251;
    public const byte Wont = 252;
    public const byte Do = 253;
    public const byte Dont = 254;

    private const byte SubnegotiationEnd = 240;
    private const byte SubnegotiationBegin = 250;
    private const byte Command = 255;
    private const int MostParameters = 256;

    private readonly List<byte> parameters = [];
    private bool isInSubnegotiation;
    private bool isAfterCommand;
    private byte? verb;

    public static byte[] Negotiation(byte verb, byte option) => [Command, verb, option];

    public static byte[] Subnegotiation(ReadOnlySpan<byte> body) =>
        [Command, SubnegotiationBegin, .. Escape(body), Command, SubnegotiationEnd];

    public static byte[] Escape(ReadOnlySpan<byte> data)
    {
        List<byte> escaped = new(data.Length);
        foreach (var next in data)
        {
            escaped.Add(next);
            if (next == Command)
                escaped.Add(next);
        }

        return [.. escaped];
    }

    /// <summary>Takes the stream's next byte, and says whether it is one of data.</summary>
    public bool IsData(byte next)
    {
        if (verb is { } pending)
        {
            verb = null;
            onNegotiation(pending, next);
            return false;
        }

        if (isAfterCommand)
        {
            isAfterCommand = false;
            if (next != Command)
            {
                OnCommand(next);
                return false;
            }
        }
        else if (next == Command)
        {
            isAfterCommand = true;
            return false;
        }

        if (isInSubnegotiation && parameters.Count < MostParameters)
            parameters.Add(next);
        return !isInSubnegotiation;
    }

    private void OnCommand(byte command)
    {
        if (command is >= Will and <= Dont)
            verb = command;
        if (command == SubnegotiationEnd && isInSubnegotiation)
            onSubnegotiation([.. parameters]);
        isInSubnegotiation = command == SubnegotiationBegin;
        parameters.Clear();
    }
}
