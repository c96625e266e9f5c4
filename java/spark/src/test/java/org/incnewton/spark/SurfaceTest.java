package org.incnewton.spark;

import org.incnewton.testing.Surface;
import org.junit.jupiter.api.Test;

class SurfaceTest {
  @Test
  void theApiIsAsListed() throws Exception {
    Surface.assertApiListed("spark", GlmClassifier.class);
  }
}
