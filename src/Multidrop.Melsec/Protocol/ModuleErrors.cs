namespace Multidrop.Melsec;

/// <summary>The codes that the module notes in its buffer memory.</summary>
internal static class ModuleErrors
{
    public static string Explain(int code) => $"{code:X4}: {Meaning(code)}";

    private static string Meaning(int code) => code switch
    {
        0x01 => "more data than a fixed buffer holds",
        >= EndCodes.UnknownCommand and <= EndCodes.TimerRanOut => $"a request got {EndCodes.Explain(code).TrimEnd('.')}",
        0x62 => "the partner refused a fixed buffer",
        EndCodes.HostSilent => "the partner did not answer a fixed buffer in time",
        0x71 => "the rest of a frame did not come in time",
        0x80 or 0x9001 => "the connection was not open",
        0x81 or 0x8001 => "the partner's Ethernet address is wrong",
        0x101 or 0x103 or 0x104 => "the module's port is wrong, or taken by another connection",
        0x102 => "the partner's port is wrong",
        0x105 => "the module was not initialised",
        0x106 or 0xA011 => "the partner's IP address is wrong",
        0x107 => "the paired connection was open already",
        0x108 => "the partner did not answer the existence check; a firewall may drop its pings",
        0x109 or 0x8005 => "an initialisation parameter is out of range",
        0x201 => "the module's IP address is wrong",
        >= 0x301 and <= 0x304 => "the subnet mask or a router's address is wrong",
        0x7004 => "the TCP connection could not be made",
        0x8002 => "the module was not shut down before it was initialised again",
        0x8003 => "a transfer was started before the last had ended",
        0x8004 => "a system error; initialise the module again",
        0x9002 => "a fixed buffer was sent while the connection was closing",
        0x9005 or 0x9008 or 0xA00E => "the module ran out of room for sending",
        0x9006 or 0x9009 or 0xA00D => "a packet came with a wrong checksum",
        0x9059 => "the partner did not acknowledge a TCP packet in time",
        (>= 0xA001 and <= 0xA004) or 0xA006 or 0xA00B or 0xA00C => "an ICMP error came",
        0xA007 => "the fragments of an IP packet did not come in time",
        0xA009 => "no station has the partner's IP address",
        0xA00F => "more than 256 stations have been spoken to",
        0xA010 => "the partner is on another network, and no router is set",
        0xB000 or 0xB001 => "sending failed; check the cable, the transceiver and the terminators",
        _ => "a code that the manual does not list",
    };
}
