using System.CommandLine;
using Multidrop.Cli.Flags;

namespace Multidrop.Cli.Reaching;

/// <summary>Decides where a command is carried out: at a URL, in the <c>run</c> that has its plant file open, or here.</summary>
internal static class Reach
{
    private static readonly Option<string> Url = new("--url")
    {
        Description = "Go through the HTTP API of a running plant, as in https://hall2:8485.",
        HelpName = "URL",
    };

    private static readonly Option<string> TokenFile = new("--token-file")
    {
        Description = "The file that holds the token for --url. Default: the variable MULTIDROP_TOKEN.",
        HelpName = "FILE",
    };

    private static readonly Option<string> Authorities = new("--ca-file")
    {
        Description = "Trust the certificates in this PEM file for --url, in place of the system's.",
        HelpName = "FILE",
    };

    private static readonly Option<bool> AllowInsecure =
        CommonFlags.Switch("--allow-insecure", "Send the token to another machine without TLS.");

    public static IReadOnlyList<Option> Options { get; } = [Url, TokenFile, Authorities, AllowInsecure];

    /// <param name="here">The command's work, which a <c>run</c> does too, with <see cref="Terminal.Running"/> set.</param>
    /// <param name="remote">The same over HTTP.</param>
    public static Func<Invocation, Task<int>> Either(
        Func<Invocation, Task<int>> here, Func<Invocation, RemotePlant, Task<int>> remote) => async call =>
    {
        if (call.Terminal.Running is not null)
            return await here(call);
        if (call.Parsed.GetValue(Url) is { } url)
            return await AtUrlAsync(call, url, remote);
        if (Options.FirstOrDefault(flag => IsGiven(call, flag)) is { } stray)
            throw MultidropException.Invalid($"{stray.Name} is for a plant elsewhere. Give --url too, or leave it out.");
        var file = call.Parsed.GetValue(DeviceFlags.Plant);
        return (string.IsNullOrWhiteSpace(file) ? null : await ThroughRunAsync(call, file)) ?? await here(call);
    };

    /// <summary>The plant of a command that can do nothing without a running one.</summary>
    public static Plant RunningPlant(Invocation call) => call.Terminal.Running?.Plant
        ?? throw (call.Parsed.GetValue(DeviceFlags.Plant) is { } file
            ? new MultidropException(
                ErrorKind.LinkDown, $"No 'multidrop run' of this user has {file} open. For another user's plant, give --url.")
            : MultidropException.Invalid("Name the running plant: --plant FILE, or --url URL."));

    private static bool IsGiven(Invocation call, Option flag) => call.Parsed.GetResult(flag) is { Implicit: false };

    /// <summary>A running plant's settings are what they are, so a command that changes one opens the link itself.</summary>
    private static async Task<int?> ThroughRunAsync(Invocation call, string file)
    {
        var settings = DeviceFlags.All.Except([DeviceFlags.Plant, DeviceFlags.Device]);
        if (settings.FirstOrDefault(flag => IsGiven(call, flag)) is not { } changed)
            return await LocalClient.TryAsync(call, file);
        if (PipePlace.IsServed(file))
            call.Warn($"A run has {file} open. With {changed.Name} this opens the link itself; without, it uses the run's.");
        return null;
    }

    private static async Task<int> AtUrlAsync(Invocation call, string url, Func<Invocation, RemotePlant, Task<int>> work)
    {
        var own = call.Parsed.CommandResult.Command.Options
            .Except([.. Options, DeviceFlags.Device, CommonFlags.For, Running.UpdatePrinter.Changes]);
        if (own.FirstOrDefault(flag => IsGiven(call, flag)) is { } other)
        {
            throw MultidropException.Invalid(
                $"{other.Name} does not go with --url, since the plant there has the link. Leave it out.");
        }

        var token = call.Parsed.GetValue(TokenFile) is { } file
            ? Drivers.UserFile.ReadText(file)
            : Environment.GetEnvironmentVariable("MULTIDROP_TOKEN");
        using var plant = new RemotePlant(
            url, token?.Trim() ?? "", call.Parsed.GetValue(AllowInsecure), call.Parsed.GetValue(Authorities));
        using var span = call.Diagnostics.JoinCallersTrace($"multidrop {call.Parsed.CommandResult.Command.Name}");
        return await work(call, plant);
    }
}
