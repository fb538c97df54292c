using Multidrop.Drivers;

namespace Multidrop.GrafSyteco;

/// <summary>The lowest three bits of a SELECAN identifier. The values are those on the wire.</summary>
public enum SelecanKind
{
    /// <summary>From a digital module or a panel to the master.</summary>
    FromDigitalModule = 2,

    /// <summary>From an analogue module to the master.</summary>
    FromAnalogModule = 3,

    /// <summary>From the master to a module or panel.</summary>
    FromMaster = 7,
}

/// <summary>The CAN identifiers and DIP switches of GCM modules. In the switches' byte, bit 0 is switch 1, and 1 is on.</summary>
public static class GcmModule
{
    private const int HighestNode = 31;

    // A module cannot do the fastest rate of a panel.
    private static readonly int[] Bitrates = [.. Route.Bitrates.SkipLast(1)];

    /// <summary>The 11 bits of a SELECAN identifier.</summary>
    /// <param name="priority">0 to 3 are service channels, 4 and 5 carry data from the master, and 6 and 7 data to it.</param>
    /// <param name="node">0 to 31.</param>
    /// <param name="kind">Who sends.</param>
    /// <exception cref="MultidropException">An argument is out of range.</exception>
    public static int IdentifierOf(int priority, int node, SelecanKind kind)
    {
        Values.Require("priority", priority, 0, 7);
        Values.Require("node", node, 0, HighestNode);
        return (priority << 8) | (node << 3) | (int)Telegrams.Known(kind);
    }

    /// <summary>The switches for a node from 1 to 31, at 10, 20, 50, 100, 125, 250 or 500 thousand bits a second.</summary>
    /// <exception cref="MultidropException">A module cannot be set to this node or rate.</exception>
    public static byte SwitchesFor(int node, int bitrate)
    {
        Values.Require("node", node, 1, HighestNode);
        return Array.IndexOf(Bitrates, bitrate) is var code and >= 0
            ? (byte)(node | (code << 5))
            : throw MultidropException.Invalid($"A GCM module runs at {string.Join(", ", Bitrates)} bit/s.");
    }

    /// <summary>The node on the switches 1 to 5, and the bits a second on the switches 6 to 8.</summary>
    /// <exception cref="MultidropException">They give node 0 or 1 Mbit/s, with which no module works.</exception>
    public static (int Node, int Bitrate) ReadSwitches(byte switches)
    {
        var (node, bitrate) = (switches & HighestNode, Route.Bitrates[switches >> 5]);
        SwitchesFor(node, bitrate);
        return (node, bitrate);
    }
}
