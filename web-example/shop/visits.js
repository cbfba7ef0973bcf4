export class Visits {
  count = 0;

  record() {
    this.count++;
  }
}
