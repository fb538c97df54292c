using Multidrop.History.Codec;
using Multidrop.History.Storage;
using static System.FormattableString;

namespace Multidrop.History.Recording;

/// <summary>Sorts the plant's updates into values and entries of the journal. Commands come from the gate instead.</summary>
internal sealed class Intake(Plant plant, HistorySettings settings, Recorder recorder, Outbox outbox, BlackBox blackBox)
{
    private (string Link, DateTimeOffset Time, byte[]? Bytes) lastLinkCapture;
    private bool isPastSnapshot;

    public void Take(IReadOnlyList<Update> updates)
    {
        for (var i = 0; i < updates.Count; i++)
        {
            var update = updates[i];
            if (update.Missed > 0)
                recorder.NoteLoss();
            if (update is Sample sample)
                recorder.Add(sample);
            else
                TakeNews(update);
        }
    }

    private void TakeNews(Update update)
    {
        switch (update)
        {
            case DeviceStatus status:
                TakeState(status);
                break;
            case DeviceEvent news:
                recorder.Add(news, ValueKind.Notice);
                outbox.Add(Entries.Event(news));
                break;
            case SnapshotEnd:
                isPastSnapshot = true;
                break;
            case CatalogueChanged change:
                var catalogue = plant.Catalogue;
                recorder.Adopt(catalogue, settings);
                outbox.Add(Entries.Plant(change.Time, "plant-reloaded", Invariant(
                    $"The plant was reloaded, and has {catalogue.Devices.Count} devices and {catalogue.Tags.Count} tags.")));
                break;
        }
    }

    private void TakeState(DeviceStatus status)
    {
        // The stop of the plant is one entry, and no outage of each device.
        var isStop = status.State == DeviceState.LinkDown && !plant.IsRunning;
        recorder.Add(status, isStop ? ValueKind.Notice : ValueKind.State);

        // The states that a history finds when it starts are no changes.
        if (isPastSnapshot && !isStop)
            outbox.Add(Entries.State(status) with { Capture = CaptureOf(status) });
    }

    private byte[]? CaptureOf(DeviceStatus status)
    {
        if (plant.Catalogue.FindDevice(status.Device) is not { } device)
            return null;
        if (status.State != DeviceState.LinkDown)
            return status.State == DeviceState.Offline ? blackBox.Capture(device) : null;

        // Every device of a link tells of its failure.
        if (lastLinkCapture.Link != status.Link
            || (status.Time - lastLinkCapture.Time).Duration() > TimeSpan.FromMilliseconds(100))
        {
            lastLinkCapture = (status.Link, status.Time, blackBox.Capture(device.Link));
        }

        return lastLinkCapture.Bytes;
    }
}
