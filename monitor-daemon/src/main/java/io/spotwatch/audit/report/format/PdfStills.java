package io.spotwatch.audit.report.format;

import io.spotwatch.base.concurrent.Allowance;
import io.spotwatch.base.event.Evidence;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.pdmodel.graphics.image.JPEGFactory;
import org.apache.pdfbox.pdmodel.graphics.image.PDImageXObject;

/** The stills of a PDF's airings. A master's is in the file once. */
final class PdfStills {
  /** They are held in memory, and a larger file could not be mailed. */
  static final int MAX_AIRINGS = 200;

  record Still(PDImageXObject image, String caption) {}

  private final PDDocument pdf;
  private final Clips clips;

  /** By their digests. */
  private final Map<String, PDImageXObject> images = new HashMap<>();

  private int airings;

  PdfStills(PDDocument pdf, Clips clips) {
    this.pdf = pdf;
    this.clips = clips;
  }

  boolean areCut() {
    return airings > MAX_AIRINGS;
  }

  /** The detections that have any. */
  Set<String> among(List<String> detectionIds) {
    return areCut() ? Set.of() : clips.withStills(detectionIds);
  }

  /** Each of the air, followed by the master's. */
  List<Still> of(String detectionId) throws IOException {
    List<Still> stills = new ArrayList<>();
    if (++airings <= MAX_AIRINGS && clips.of(detectionId) instanceof Clips.Clip clip) {
      for (Evidence.Still still : clip.evidence().allStills()) {
        add(
            clip,
            still.onAir(),
            String.format(Locale.ROOT, "On air, %.1f s", still.templateSeconds()),
            stills);
        for (Evidence master : still.masters().values()) {
          add(clip, master, "Master", stills);
        }
      }
    }
    return stills;
  }

  private void add(Clips.Clip clip, Evidence picture, String caption, List<Still> stills)
      throws IOException {
    byte[] jpeg = images.containsKey(picture.sha256()) ? null : clip.picture(picture).orElse(null);
    if (jpeg != null) {
      Allowance.reserve(jpeg.length);
      try {
        images.put(picture.sha256(), JPEGFactory.createFromByteArray(pdf, jpeg));
      } catch (IOException noPicture) {
        // A collected detection could call anything a still.
      }
    }
    Optional.ofNullable(images.get(picture.sha256()))
        .ifPresent(image -> stills.add(new Still(image, caption)));
  }
}
