//! DynamoDB's limits on throughput and its latency, for tests and benchmarks.
//!
//! Each partition key and the table earn units at a steady rate, and save up one second's worth. Real DynamoDB saves
//! more, so what passes here has room to spare.

use std::time::Duration;

use foldhash::HashMap;
use serde_json::Value;
use tokio::time::Instant;

const KEY_WRITE_UNITS: f64 = 1000.0;
const KEY_READ_UNITS: f64 = 3000.0;
/// Those of a new on-demand table.
const TABLE_WRITE_UNITS: f64 = 4000.0;
const TABLE_READ_UNITS: f64 = 12_000.0;

pub(super) fn latency_of(operation: &str) -> Duration {
    Duration::from_millis(if operation == "TransactWriteItems" { 50 } else { 5 })
}

/// What a call asks of each partition key, in units.
type Demand = HashMap<String, f64>;

struct Balance {
    rate: f64,
    units: f64,
    at: Instant,
    spent: f64,
}

impl Balance {
    fn full(rate: f64) -> Self {
        Self { rate, units: rate, at: Instant::now(), spent: 0.0 }
    }

    fn available(&mut self) -> f64 {
        let now = Instant::now();
        self.units = self.rate.min(self.units + self.rate * (now - self.at).as_secs_f64());
        self.at = now;
        self.units
    }

    fn spend(&mut self, units: f64) {
        self.units -= units;
        self.spent += units;
    }
}

/// The balances for reading, or those for writing.
struct Balances {
    table: Balance,
    key_rate: f64,
    keys: HashMap<String, Balance>,
}

impl Balances {
    fn new(table_rate: f64, key_rate: f64) -> Self {
        Self { table: Balance::full(table_rate), key_rate, keys: HashMap::default() }
    }

    fn of(&mut self, key: &str) -> &mut Balance {
        self.keys.entry(key.into()).or_insert_with(|| Balance::full(self.key_rate))
    }

    /// Spends all of the demand, or none of it.
    fn admit(&mut self, demand: &Demand) -> bool {
        let is_covered = self.table.available() >= demand.values().sum()
            && demand.iter().all(|(key, units)| self.of(key).available() >= *units);
        if is_covered {
            self.spend(demand);
        }
        is_covered
    }

    fn spend(&mut self, demand: &Demand) {
        for (key, units) in demand {
            self.table.spend(*units);
            self.of(key).spend(*units);
        }
    }

    fn least_seconds(&self) -> f64 {
        self.keys.values().chain([&self.table]).map(|balance| balance.spent / balance.rate).fold(0.0, f64::max)
    }
}

pub struct Capacity {
    writes: Balances,
    reads: Balances,
    /// How many calls were refused, wholly or in part.
    pub throttled: u64,
}

impl Capacity {
    pub fn of_new_table() -> Self {
        Self {
            writes: Balances::new(TABLE_WRITE_UNITS, KEY_WRITE_UNITS),
            reads: Balances::new(TABLE_READ_UNITS, KEY_READ_UNITS),
            throttled: 0,
        }
    }

    /// The shortest time in which the limits allow all that has been admitted.
    pub fn least_time(&self) -> Duration {
        Duration::from_secs_f64(self.writes.least_seconds().max(self.reads.least_seconds()))
    }

    /// For any call but a batch of writes.
    pub(super) fn admit(&mut self, operation: &str, request: &Value) -> bool {
        let is_admitted = match operation {
            "PutItem" | "DeleteItem" => self.writes.admit(&write_demand([request], 1.0)),
            "TransactWriteItems" => {
                self.writes.admit(&write_demand(elements(&request["TransactItems"]).flat_map(values), 2.0))
            }
            _ => self.reads.admit(&read_demand(request)),
        };
        self.throttled += u64::from(!is_admitted);
        is_admitted
    }

    /// Takes the writes that are not admitted out of a batch, and returns them.
    pub(super) fn hold_back(&mut self, batch: &mut Vec<Value>) -> Vec<Value> {
        let held: Vec<Value> =
            batch.extract_if(.., |write| !self.writes.admit(&write_demand(values(write), 1.0))).collect();
        self.throttled += u64::from(!held.is_empty());
        held
    }

    /// What a read costs beyond its first unit is known only from its reply.
    pub(super) fn charge_for(&mut self, reply: &Value) {
        let batched = values(&reply["Responses"]).flat_map(elements);
        let mut demand = Demand::default();
        for item in elements(&reply["Items"]).chain(reply.get("Item")).chain(batched) {
            *demand.entry(partition_of(item)).or_default() += size_of_item(item) / 4096.0;
        }
        demand.values_mut().for_each(|units| *units = units.ceil() - 1.0);
        self.reads.spend(&demand);
    }
}

fn elements(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

fn values(object: &Value) -> impl Iterator<Item = &Value> {
    object.as_object().into_iter().flat_map(|object| object.values())
}

fn partition_of(item: &Value) -> String {
    item["pk"]["S"].as_str().unwrap_or_default().into()
}

fn size_of_item(item: &Value) -> f64 {
    let size_of = |(name, value): (&String, &Value)| {
        let length = |kind: &str| value[kind].as_str().map_or(0, str::len);
        name.len() + length("S") + length("N") / 2 + length("B") * 3 / 4
    };
    item.as_object().into_iter().flatten().map(size_of).sum::<usize>() as f64
}

/// A delete counts as one of a small item.
fn write_demand<'a>(writes: impl IntoIterator<Item = &'a Value>, price: f64) -> Demand {
    let mut demand = Demand::default();
    for write in writes {
        let item = write.get("Item").unwrap_or(&write["Key"]);
        *demand.entry(partition_of(item)).or_default() += price * (size_of_item(item) / 1024.0).ceil();
    }
    demand
}

fn read_demand(request: &Value) -> Demand {
    let batched = values(&request["RequestItems"]).flat_map(|table| elements(&table["Keys"]));
    let queried = request["ExpressionAttributeValues"][":pk"]["S"].as_str().map(String::from);
    let mut demand = Demand::default();
    for key in request.get("Key").into_iter().chain(batched).map(partition_of).chain(queried) {
        *demand.entry(key).or_default() += 1.0;
    }
    demand
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn put(key: impl ToString, kilobytes: usize) -> Value {
        json!({"Item": {"pk": {"S": key.to_string()}, "data": {"S": "x".repeat(kilobytes * 1024 - 100)}}})
    }

    #[tokio::test(start_paused = true)]
    async fn a_key_takes_a_thousand_write_units_a_second_and_a_transaction_costs_double() {
        let mut capacity = Capacity::of_new_table();
        let transaction = json!({"TransactItems": [{"Put": put("hot", 300)}]});
        assert_eq!([(); 2].map(|()| capacity.admit("TransactWriteItems", &transaction)), [true, false]);
        assert_eq!([(); 2].map(|()| capacity.admit("PutItem", &put("hot", 300))), [true, false]);
        tokio::time::advance(Duration::from_millis(500)).await;
        assert!(capacity.admit("TransactWriteItems", &transaction));
        assert_eq!(capacity.least_time(), Duration::from_millis(1500));
    }

    #[tokio::test(start_paused = true)]
    async fn a_new_table_takes_four_thousand_and_a_key_three_thousand_reads() {
        let mut capacity = Capacity::of_new_table();
        assert_eq!((0..50).filter(|key| capacity.admit("PutItem", &put(key, 100))).count(), 40);
        let get = json!({"Key": {"pk": {"S": "H#0"}}});
        assert_eq!((0..4000).filter(|_| capacity.admit("GetItem", &get)).count(), 3000);
    }
}
