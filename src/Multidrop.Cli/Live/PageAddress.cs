using System.CommandLine;
using System.Net;
using Multidrop.Cli.Flags;

namespace Multidrop.Cli.Live;

/// <summary>Where the live page listens, and the names under which it may be asked for.</summary>
/// <param name="Given">Null for the usual port on loopback, or any free one if that is taken.</param>
/// <param name="Names">The host names that are accepted besides <c>localhost</c>.</param>
internal sealed record PageAddress(IPEndPoint? Given, IReadOnlyList<string> Names)
{
    public const string OpenToAll = "It has no login: anyone who can reach that port can see the plant's values.";

    private static readonly Option<bool> Ui = CommonFlags.Switch("--ui", "Serve a read-only live page, on this machine only.");

    private static readonly Option<IPEndPoint?> Listen = new("--ui-listen")
    {
        Description = "Serve the live page here. Default: 127.0.0.1:8485.",
        HelpName = "[ADDRESS:]PORT",
        CustomParser = CommonFlags.Parser<IPEndPoint?>(ListenAddress.Parse),
    };

    private static readonly Option<string[]> Host = new("--ui-host")
    {
        Description = "A host name under which the live page may be opened. May repeat.",
        HelpName = "NAME",
    };

    public static IReadOnlyList<Option> Options { get; } = [Ui, Listen, Host];

    public bool IsLoopback => Given is null || IPAddress.IsLoopback(Given.Address);

    /// <summary>Null if no page is wanted.</summary>
    public static PageAddress? From(ParseResult parsed)
    {
        var (given, names) = (parsed.GetValue(Listen), parsed.GetValue(Host) ?? []);
        return parsed.GetValue(Ui) || given is not null || names.Length > 0 ? new(given, names) : null;
    }
}
