using System.Globalization;
using System.Text;
using Multidrop.Cli.Printing;
using Multidrop.Drivers;
using Spectre.Console;
using Spectre.Console.Rendering;

namespace Multidrop.Cli.Simulating;

/// <summary>The demo on a screen: a row for each device, and under them the latest events. It fits 80 by 24.</summary>
internal sealed class LiveTable(Plant plant, IReadOnlyList<string> notes)
{
    private const int MostRecent = 8;
    private const int WidthForLinks = 140;
    private const int WidthForDrivers = 110;

    /// <summary>
    /// The terminal echoes ^C after the last line. If that wrapped, the last picture would be drawn a line too low.
    /// </summary>
    private const int RoomForEcho = 3;

    private static readonly TimeSpan Refresh = TimeSpan.FromMilliseconds(200);
    private static readonly Style Bold = new(decoration: Decoration.Bold);
    private static readonly Style Faint = new(decoration: Decoration.Dim);

    private readonly Lock gate = new();
    private readonly Dictionary<string, DeviceState> states = [];
    private readonly Dictionary<(string Device, string Tag), Sample> samples = [];
    private readonly Queue<Update> recent = new();

    /// <summary>Takes an update, from any thread.</summary>
    public void Tell(Update update)
    {
        lock (gate)
        {
            // That every device comes online at the start is no news.
            var isNews = update is DeviceEvent or DeviceStatus { State: DeviceState.Offline or DeviceState.LinkDown }
                || (update is DeviceStatus
                    && states.GetValueOrDefault(update.Device) is not (DeviceState.Starting or DeviceState.Idle));
            if (update is Sample sample)
                samples[(sample.Device, sample.Tag)] = sample;
            else if (update is DeviceStatus status)
                states[status.Device] = status.State;
            if (isNews)
                recent.Enqueue(update);
            if (recent.Count > MostRecent)
                recent.Dequeue();
        }
    }

    /// <summary>Draws until the command is stopped, and leaves the last picture on the screen.</summary>
    public async Task ShowAsync(Invocation call, IAsyncEnumerable<Update> updates)
    {
        var following = FollowAsync(updates);
        try
        {
            // Each picture leaves in one piece, so that it does not flicker.
            using var writer = new StreamWriter(call.Terminal.Out, new UTF8Encoding(), bufferSize: 1 << 16, leaveOpen: true);
            var console = Screen.On(writer);
            var live = console.Live(Spectre.Console.Text.Empty).Overflow(VerticalOverflow.Crop)
                .Cropping(VerticalOverflowCropping.Bottom);
            await live.StartAsync(screen => call.RepeatAsync(Refresh, () =>
            {
                screen.UpdateTarget(Picture(console.Profile.Width - RoomForEcho, console.Profile.Height));
                writer.Flush();
            }));
        }
        catch (IOException)
        {
            // The terminal has gone.
            return;
        }

        await following;
    }

    private static Style StyleOf(DeviceState state) =>
        new(state switch
        {
            DeviceState.Online => Color.Green,
            DeviceState.Starting or DeviceState.Idle => Color.Yellow,
            _ => Color.Red,
        });

    /// <summary>One line of pieces, cut to the width rather than wrapped.</summary>
    private static Paragraph Row(int width, IEnumerable<(string Text, Style Style)> pieces)
    {
        var row = new Paragraph();
        var printable = pieces.Select(piece => (Text: Values.Printable(piece.Text), piece.Style)).ToList();
        var isCut = printable.Sum(piece => piece.Text.Length) > width;
        var room = isCut ? width - 1 : width;
        foreach (var (text, style) in printable.TakeWhile(_ => room > 0))
        {
            row.Append(text[..Math.Min(text.Length, room)], style);
            room -= text.Length;
        }

        return isCut ? row.Append("…", Faint) : row;
    }

    private async Task FollowAsync(IAsyncEnumerable<Update> updates)
    {
        await foreach (var update in updates)
            Tell(update);
    }

    private Rows Picture(int width, int height)
    {
        var devices = plant.Catalogue.Devices;
        List<(string Title, Func<DeviceInfo, string> Of)> columns = [("DEVICE", device => device.Name)];
        if (width >= WidthForLinks)
            columns.Insert(0, ("LINK", device => device.Link.Name));
        if (width >= WidthForDrivers)
            columns.Add(("DRIVER", device => device.Driver.Name));
        var widths = columns.ConvertAll(column => devices.Select(column.Of).Append(column.Title).Max(text => text.Length) + 2);
        string Names(IEnumerable<string> cells) => string.Concat(cells.Zip(widths, (cell, room) => cell.PadRight(room)));

        lock (gate)
        {
            List<IRenderable> top =
            [
                Row(width, [($"{Names(columns.Select(column => column.Title))}{"STATE",-11}TAGS", Bold)]),
                .. devices.Select(
                    device => Row(
                        width, [(Names(columns.Select(column => column.Of(device))), Style.Plain), .. Readings(device)])),
                Row(width, [(new('─', Math.Max(0, width)), Faint)]),
            ];
            var bottom = notes.Append("Ctrl-C stops it.").Select(note => Row(width, [(note, Faint)])).ToList();
            var news =
                from update in recent.TakeLast(Math.Max(1, height - top.Count - bottom.Count - 1))
                let time = update.Time.ToLocalTime().ToString("HH:mm:ss ", CultureInfo.InvariantCulture)
                select Row(width, [(time, Faint), (PlainText.Sentence(update), Style.Plain)]);
            return new([.. top, .. news, .. bottom]);
        }
    }

    private IEnumerable<(string Text, Style Style)> Readings(DeviceInfo device)
    {
        var state = states.GetValueOrDefault(device.Name);
        yield return ($"{Values.Format(state),-9}", StyleOf(state));
        foreach (var tag in device.Tags)
        {
            var sample = samples.GetValueOrDefault((device.Name, tag.Name));
            yield return ($"  {tag.Name} ", Faint);
            var style = sample?.Error is null ? Style.Plain : new(Color.Red);
            yield return (sample is null ? "-" : PlainText.Reading(Rounded(sample)), style);
        }
    }

    /// <summary>Scaling leaves digits such as those of 230.10000000000002, which would make the row jump.</summary>
    private static Sample Rounded(Sample sample) =>
        sample.Value is double real ? sample with { Value = Math.Round(real, 6) } : sample;
}
