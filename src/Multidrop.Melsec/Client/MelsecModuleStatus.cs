namespace Multidrop.Melsec;

/// <summary>What an Ethernet module keeps about itself, until its CPU is reset.</summary>
/// <param name="IpAddress">Its IP address.</param>
/// <param name="EthernetAddress">Its Ethernet address, with colons.</param>
/// <param name="StartError">Why its initialisation failed; null if it did not.</param>
/// <param name="Errors">Its error log: up to ten, the oldest first.</param>
/// <param name="Connections">All eight.</param>
/// <param name="Packets">Its counters for IP, ICMP, TCP and UDP.</param>
/// <param name="Echoes">Its counters of ICMP echoes, which the existence check uses.</param>
public sealed record MelsecModuleStatus(
    string IpAddress, string EthernetAddress, MelsecModuleError? StartError, IReadOnlyList<MelsecModuleError> Errors,
    IReadOnlyList<MelsecConnection> Connections, IReadOnlyList<MelsecPacketCounts> Packets, MelsecEchoCounts Echoes);

/// <summary>An error that an Ethernet module has noted.</summary>
/// <param name="Code">Its code.</param>
/// <param name="Meaning">The code in hexadecimal, as the manual lists it, and in words.</param>
public sealed record MelsecModuleError(int Code, string Meaning);

/// <summary>One of a module's connections. It keeps its addresses after it has closed.</summary>
/// <param name="Number">1 to 8.</param>
/// <param name="Port">The module's port; 0 if it was never opened.</param>
/// <param name="Partner">The other side's IP address and port.</param>
/// <param name="OpenError">Why it could not be opened; null if nothing went wrong.</param>
/// <param name="BufferError">Why a fixed buffer could not be sent; null if nothing went wrong.</param>
/// <param name="BufferEndCode">The partner's answer to the last fixed buffer.</param>
/// <param name="LongestBufferTime">The most that a fixed buffer has taken, in steps of 10 ms.</param>
/// <param name="ShortestBufferTime">The least.</param>
/// <param name="LastBufferTime">The latest.</param>
public sealed record MelsecConnection(
    int Number, int Port, string Partner, MelsecModuleError? OpenError, MelsecModuleError? BufferError, int BufferEndCode,
    TimeSpan LongestBufferTime, TimeSpan ShortestBufferTime, TimeSpan LastBufferTime);

/// <summary>A module's counts for one protocol. Each stops at 65535.</summary>
/// <param name="Protocol"><c>ip</c>, <c>icmp</c>, <c>tcp</c> or <c>udp</c>.</param>
/// <param name="Received">The packets that it has received.</param>
/// <param name="Damaged">Those that it has dropped for their checksum.</param>
/// <param name="Sent">The packets that it has sent.</param>
public sealed record MelsecPacketCounts(string Protocol, int Received, int Damaged, int Sent);

/// <summary>A module's counts of ICMP echoes. Each stops at 65535.</summary>
/// <param name="RequestsReceived">How often it was pinged.</param>
/// <param name="RepliesSent">How often it answered.</param>
/// <param name="RequestsSent">How often it pinged a partner.</param>
/// <param name="RepliesReceived">How often that answered.</param>
public sealed record MelsecEchoCounts(int RequestsReceived, int RepliesSent, int RequestsSent, int RepliesReceived);
