using System.Buffers.Binary;
using Multidrop.Drivers;
using static Multidrop.Transports.TelnetCodec;

namespace Multidrop.Transports;

/// <summary>
/// The client's side of RFC 2217: it agrees on a binary stream, sets the far port, and checks what the server has made of that.
/// </summary>
internal sealed class ComPortControl(LinkSetup link, Action<byte[]> send)
{
    private const byte Binary = 0;
    private const byte SuppressGoAhead = 3;
    private const byte ComPort = 44;
    private const byte SetBaud = 1;
    private const byte SetDataBits = 2;
    private const byte SetParity = 3;
    private const byte SetStopBits = 4;
    private const byte SetControl = 5;

    /// <summary>The server confirms a command with its number plus this.</summary>
    private const byte Confirmation = 100;

    private readonly TaskCompletionSource ready = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly HashSet<(byte Verb, byte Option)> said = [];
    private readonly Dictionary<int, (string Name, byte[] Value)> unconfirmed = [];
    private bool hasSetPort;

    /// <summary>Ends when the far port is known to be set as the link says.</summary>
    public Task Ready => ready.Task;

    public void Begin()
    {
        foreach (var option in (byte[])[Binary, SuppressGoAhead])
        {
            SayOnce(Will, option);
            SayOnce(Do, option);
        }

        SayOnce(Will, ComPort);
    }

    public void OnNegotiation(byte verb, byte option)
    {
        var isWanted = option is Binary or SuppressGoAhead or ComPort;
        if (verb == Do)
            SayOnce(isWanted ? Will : Wont, option);
        else if (verb == Will)
            SayOnce(isWanted ? Do : Dont, option);

        if ((verb, option) is (Do, ComPort) && !hasSetPort)
            SetPort();
        else if ((verb, option) is (Dont, ComPort))
            Refuse("does not offer RFC 2217. Turn it on for this port of the device server, or use tcp://.");
        else if ((verb, option) is (Dont or Wont, Binary))
            Refuse("refuses a binary stream, and would alter the frames. Turn binary mode on in the device server.");
    }

    public void OnSubnegotiation(byte[] body)
    {
        if (body is not [ComPort, var command, .. var granted] || !unconfirmed.Remove(command - Confirmation, out var wanted))
            return;
        if (!granted.AsSpan().SequenceEqual(wanted.Value))
            Refuse($"did not set the {wanted.Name} for {PortSettings.Of(link)}. Check what its port can do.");
        else if (unconfirmed.Count == 0)
            ready.TrySetResult();
    }

    public void OnEnd(Exception cause) => ready.TrySetException(cause);

    private void Refuse(string finding) => OnEnd(new MultidropException(ErrorKind.LinkDown, $"{link.Endpoint} {finding}"));

    // Answering an answer would start a loop.
    private void SayOnce(byte verb, byte option)
    {
        if (said.Add((verb, option)))
            send(Negotiation(verb, option));
    }

    private void SetPort()
    {
        var port = PortSettings.Of(link);
        var baud = new byte[sizeof(int)];
        BinaryPrimitives.WriteInt32BigEndian(baud, port.Baud);
        byte parity = port.Format.Parity switch { Parity.None => 1, Parity.Odd => 2, Parity.Even => 3, Parity.Mark => 4, _ => 5 };
        byte flow = port.Flow switch { FlowControl.None => 1, FlowControl.XonXoff => 2, _ => 3 };
        hasSetPort = true;
        unconfirmed[SetBaud] = ("baud rate", baud);
        unconfirmed[SetDataBits] = ("data bits", [(byte)port.Format.DataBits]);
        unconfirmed[SetParity] = ("parity", [parity]);
        unconfirmed[SetStopBits] = ("stop bits", [(byte)port.Format.StopBits]);

        // Servers differ in how they confirm flow control, so that one is not waited for.
        send(Subnegotiation([ComPort, SetControl, flow]));
        foreach (var (command, (_, value)) in unconfirmed)
            send(Subnegotiation([ComPort, (byte)command, .. value]));
    }
}
