package org.incnewton.spark.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.incnewton.spark.TestCluster;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TreeTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 3, 7})
  void mergesEveryPartitionOnceAndInOrder(int fanIn) {
    JavaRDD<String> letters =
        new JavaSparkContext(TestCluster.spark().sparkContext())
            .parallelize(List.of("a", "b", "c", "d", "e", "f", "g"), 7);
    Tree.Leaf<String, String> first = items -> items.next();

    assertThat(Tree.sum(letters, first, String::concat, fanIn)).isEqualTo("abcdefg");
  }
}
